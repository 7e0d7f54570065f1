/* The functions of qpipe.h. Each shields its Go side from the host's signals. */
#include "_cgo_export.h"

#define ENTRY(type, failure, head, call)     \
  type head {                                \
    if (!qpipe_glue_enter()) return failure; \
    type result = qpipe_go_##call;           \
    qpipe_glue_leave();                      \
    return result;                           \
  }
#define CALL(head, call) ENTRY(int, QPIPE_ERROR, qpipe_##head, call)
#define RELEASE(head, call)          \
  void qpipe_##head {                \
    if (!qpipe_glue_enter()) return; \
    qpipe_go_##call;                 \
    qpipe_glue_leave();              \
  }

ENTRY(const char *, "qpipe", qpipe_signature(void), signature())
ENTRY(qpipe *, NULL, qpipe_init(void), init())
ENTRY(qpipe *, NULL, qpipe_read(const char *path), read_with(path, NULL, 0))
ENTRY(qpipe *, NULL, qpipe_read_with(const char *path, qpipe_string *options, int n), read_with(path, options, n))
RELEASE(release(qpipe *s), release(s))

CALL(new_variable(qpipe *s, int variable, int level), new_variable(s, variable, level))
CALL(new_name(qpipe *s, const char *name, int level), new_name(s, name, level))
CALL(find(qpipe *s, const char *name), find(s, name))
ENTRY(const char *, NULL, qpipe_names(qpipe *s), names(s))
CALL(add(qpipe *s, int lit), add(s, lit))
CALL(add_all(qpipe *s, const int *lits, int n), add_all(s, lits, n))
CALL(gate(qpipe *s, int op, const int *inputs, int n), gate(s, op, inputs, n))
CALL(push(qpipe *s), push(s))
CALL(pop(qpipe *s), pop(s))

CALL(set_timeout(qpipe *s, double seconds), set_timeout(s, seconds))
CALL(set_threads(qpipe *s, int threads), set_threads(s, threads))
CALL(set_terminate(qpipe *s, void *state, qpipe_callback terminate), set_terminate(s, state, terminate))
CALL(interrupt(qpipe *s), interrupt(s))

CALL(assume(qpipe *s, int lit), assume(s, lit))
CALL(solve(qpipe *s), solve_under(s, NULL, 0))
CALL(solve_under(qpipe *s, const int *assumptions, int n), solve_under(s, assumptions, n))
CALL(glue_solve_under_any(qpipe *s), solve_under_any(s))
ENTRY(int, 0, qpipe_val(qpipe *s, int lit), val(s, lit))
CALL(move(qpipe *s, int *lits, int room), move(s, lits, room))
CALL(model(qpipe *s, int *lits, int room), model(s, lits, room))
CALL(failed(qpipe *s, int lit), failed(s, lit))

CALL(enumerate(qpipe *s), enumerate(s))
CALL(minimize(qpipe *s, const int *lits, const int64_t *weights, int n), minimize(s, lits, weights, n))
CALL(maximize(qpipe *s, const int *lits, const int64_t *weights, int n), maximize(s, lits, weights, n))
CALL(next_move(qpipe *s), next_move(s))
CALL(count(qpipe *s, const char **count), count(s, count))

CALL(solve_strategy(qpipe *s, qpipe_strategy **found), solve_strategy(s, found))
CALL(synthesize(qpipe *s, qpipe_strategy **found), synthesize(s, found))
CALL(play(qpipe_strategy *s, const int *opponent, int n, int *answer, int room), play(s, opponent, n, answer, room))
CALL(in_domain(qpipe_strategy *s, const int *opponent, int n), in_domain(s, opponent, n))
CALL(write_strategy(qpipe_strategy *s, const char *path), write_strategy(s, path))
RELEASE(release_strategy(qpipe_strategy *s), release_strategy(s))
