/* Tests what only a caller in C can do: QIPASIR, callbacks, and bad pointers. */
#include <assert.h>
#include <limits.h>
#include <stddef.h>
#include <string.h>

#include "pigeons.h"
#include "qpipe.h"

const char *qipasir_signature(void);
void *qipasir_init(void);
void qipasir_release(void *);
void qipasir_new_variable(void *, int, int);
void qipasir_add(void *, int);
void qipasir_assume(void *, int);
int qipasir_solve(void *);
int qipasir_val(void *, int);
int qipasir_failed(void *, int);
void qipasir_set_terminate(void *, void *, int (*)(void *));

static int fails(int result, const char *cause) { return result == QPIPE_ERROR && strstr(qpipe_error(), cause) != NULL; }

static void test_qipasir(void) {
  assert(strncmp(qipasir_signature(), "qpipe ", 6) == 0);
  void *s = qipasir_init();
  qipasir_new_variable(s, 7, 4);
  qipasir_new_variable(s, 2, 1);
  /* 1 and 5 are free. */
  int clauses[] = {1, 2, 0, 2, 7, 0, -2, -7, 0, 5, 1, 0};
  for (size_t i = 0; i < sizeof clauses / sizeof *clauses; i++) qipasir_add(s, clauses[i]);
  assert(qipasir_solve(s) == 10 && qipasir_val(s, 1) == 1 && qipasir_val(s, -1) == 1 && qipasir_val(s, 7) == 0);
  qipasir_assume(s, -1);
  qipasir_assume(s, 5);
  assert(qipasir_solve(s) == 20 && qipasir_failed(s, -1) && qipasir_val(s, 1) == 0);
  assert(qipasir_solve(s) == 10);

  qipasir_new_variable(s, 2, 0);
  assert(qipasir_solve(s) == 0 && strstr(qpipe_error(), "quantified twice") != NULL);
  qipasir_release(s);
}

static void test_any_literal_is_an_assumption(void) {
  void *s = qipasir_init();
  qipasir_new_variable(s, 1, 1);
  qipasir_new_variable(s, 2, 2);
  qpipe_add_all(s, (int[]){1, 2, 0}, 3);
  qipasir_assume(s, 9);
  assert(qipasir_solve(s) == 10);
  qipasir_assume(s, -2);
  assert(qipasir_solve(s) == 20 && qipasir_failed(s, -2) && qipasir_val(s, 1) == -1 && qipasir_val(s, 2) == -2);
  qipasir_assume(s, 2);
  qipasir_assume(s, -2);
  assert(qipasir_solve(s) == 20 && qipasir_failed(s, 2) && qipasir_failed(s, -2));
  assert(qipasir_solve(s) == 10);
  qipasir_release(s);
}

static int on_third_call(void *calls) { return ++*(int *)calls >= 3; }

static void test_terminate(void) {
  qpipe *s = too_many_pigeons();
  int calls = 0;
  qipasir_set_terminate(s, &calls, on_third_call);
  assert(qpipe_solve(s) == QPIPE_UNKNOWN && calls == 3);
  const char *count = "";
  assert(qpipe_count(s, &count) == QPIPE_UNKNOWN && count == NULL);
  qpipe_release(s);
}

static void test_misuse(void) {
  assert(fails(qpipe_solve(NULL), "NULL") && fails(qpipe_interrupt(NULL), "NULL") && qpipe_val(NULL, 1) == 0);
  assert(fails(qpipe_play(NULL, NULL, 0, NULL, 0), "NULL") && qpipe_read(NULL) == NULL);
  assert(qpipe_read_with("f", NULL, 1) == NULL && qpipe_read_with("f", (const char *[]){NULL}, 1) == NULL);
  assert(qpipe_read_with("f", (const char *[]){"--goal"}, 1) == NULL && strstr(qpipe_error(), "is no option") != NULL);
  qpipe_release(NULL);
  qpipe_release_strategy(NULL);

  qpipe *s = qpipe_init();
  assert(fails(qpipe_add_all(s, NULL, 1), "NULL") && fails(qpipe_add_all(s, (int[]){1}, -1), "length"));
  assert(fails(qpipe_add_all(s, (int[]){0, INT_MIN}, 2), "no literal") && fails(qpipe_new_name(s, NULL, 0), "no name"));
  assert(fails(qpipe_gate(s, 9, NULL, 0), "no operation") && fails(qpipe_gate(s, QPIPE_XOR, NULL, 0), "0 inputs"));
  assert(fails(qpipe_new_variable(s, 1, -3), "no level") && fails(qpipe_set_timeout(s, -1), "no time limit"));
  assert(fails(qpipe_next_move(s), "no list") && fails(qpipe_count(s, NULL), "NULL") && fails(qpipe_find(s, "x"), "no variable"));
  assert(qpipe_add(s, 1) == 0 && fails(qpipe_solve(s), "lacks its 0") && qpipe_add(s, 0) == 0);
  assert(qpipe_assume(s, 1) == 0 && fails(qpipe_enumerate(s), "only solve takes assumptions"));

  qpipe_push(s);
  int gate = qpipe_gate(s, QPIPE_OR, NULL, 0);
  qpipe_pop(s);
  assert(fails(qpipe_add(s, gate), "has gone with a pop"));

  int x = qpipe_new_name(s, "x", INT_MAX);
  assert(qpipe_find(s, "x") == x && qpipe_solve(s) == QPIPE_TRUE && qpipe_move(s, NULL, 0) == 1);
  qpipe_release(s);
}

int main(void) {
  test_qipasir();
  test_any_literal_is_an_assumption();
  test_terminate();
  test_misuse();
  return 0;
}
