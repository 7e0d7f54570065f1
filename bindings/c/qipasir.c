/* QIPASIR has no errors. So once a call that builds has failed, each search ends without a
 * verdict, which would be for another formula. qpipe_error has the cause. */
#include "glue.h"

static void note(qpipe *solver, int result) {
  if (solver != NULL && result == QPIPE_ERROR) solver->has_failed = 1;
}

const char *qipasir_signature(void) { return qpipe_signature(); }

void *qipasir_init(void) { return qpipe_init(); }

void qipasir_release(void *solver) { qpipe_release(solver); }

void qipasir_new_variable(void *solver, int variable, int level) { note(solver, qpipe_new_variable(solver, variable, level)); }

void qipasir_add(void *solver, int lit) { note(solver, qpipe_add(solver, lit)); }

void qipasir_assume(void *solver, int lit) { note(solver, qpipe_assume(solver, lit)); }

int qipasir_solve(void *solver) {
  if (solver == NULL || ((qpipe *)solver)->has_failed) return QPIPE_UNKNOWN;
  int verdict = qpipe_glue_solve_under_any(solver);
  return verdict == QPIPE_ERROR ? QPIPE_UNKNOWN : verdict;
}

int qipasir_val(void *solver, int lit) { return qpipe_val(solver, lit); }

int qipasir_failed(void *solver, int lit) { return qpipe_failed(solver, lit) == 1; }

void qipasir_set_terminate(void *solver, void *state, int (*terminate)(void *state)) {
  note(solver, qpipe_set_terminate(solver, state, terminate));
}
