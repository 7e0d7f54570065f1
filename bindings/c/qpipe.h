/* libqpipe decides quantified Boolean formulas. docs/bindings.md is its manual.
 *
 * Variables are positive numbers and literals are signed, as in QDIMACS. A call that fails returns
 * QPIPE_ERROR or NULL and changes nothing. A solver serves one thread at a time.
 * The library also has the ten qipasir_ functions of QIPASIR 1.0.
 *
 * The host's signal handlers run on the host's threads: after a call, or every 5 ms of a long one.
 * Handlers of SIGCHLD, SIGPROF and signal 34, which Go never blocks, are given SA_ONSTACK.
 * Those of faults, of SIGPIPE and of SIGURG must have it. In the child of a fork, each call fails. */
#ifndef QPIPE_H
#define QPIPE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct qpipe qpipe;
typedef struct qpipe_strategy qpipe_strategy;

enum { QPIPE_ERROR = -1, QPIPE_UNKNOWN = 0, QPIPE_TRUE = 10, QPIPE_FALSE = 20 };
/* Even levels are existential and odd ones universal, from 0. These two mean "innermost". */
enum { QPIPE_EXISTS = -2, QPIPE_FORALL = -1 };
enum { QPIPE_AND, QPIPE_OR, QPIPE_XOR, QPIPE_ITE };

const char *qpipe_signature(void);
/* The cause of this thread's latest failure. */
const char *qpipe_error(void);

qpipe *qpipe_init(void);
/* Reads QDIMACS, QCIR or QAIGER, plain or compressed. */
qpipe *qpipe_read(const char *path);
/* The same with the command's flags, in order and without their dashes: "exists=key*", "forall=*",
 * "depend=y=a,b", "goal=-bad", "map=FILE", "assert-constraints", "show=a,b", "inputs=a,b" and "lenient". */
qpipe *qpipe_read_with(const char *path, const char *const *options, int n);
void qpipe_release(qpipe *);

/* Building. A variable that is used before it has a level gets level 0, until it is given one. */
int qpipe_new_variable(qpipe *, int variable, int level);
int qpipe_new_name(qpipe *, const char *name, int level); /* returns a variable */
int qpipe_find(qpipe *, const char *name);                /* returns its variable */
const char *qpipe_names(qpipe *);                         /* lines of "VARIABLE NAME" */
int qpipe_add(qpipe *, int lit);                          /* 0 ends the clause */
int qpipe_add_all(qpipe *, const int *lits, int n);       /* the same for each */
int qpipe_gate(qpipe *, int op, const int *inputs, int n); /* returns its variable */
/* Pop takes back the clauses and gates since the latest open push. Variables stay. */
int qpipe_push(qpipe *);
int qpipe_pop(qpipe *);

/* Limits. A search that they end returns QPIPE_UNKNOWN. */
int qpipe_set_timeout(qpipe *, double seconds); /* for each search; 0 is none */
int qpipe_set_threads(qpipe *, int threads);    /* at first, one for each core */
/* Another thread asks terminate every 10 ms of a search. NULL removes it. */
int qpipe_set_terminate(qpipe *, void *state, int (*terminate)(void *state));
/* Ends the search that is running. Any thread may call it, but no signal handler. */
int qpipe_interrupt(qpipe *);

/* Solving. Assumptions are outermost, and last for one search. After QPIPE_UNKNOWN, the same
 * search goes on where it has stopped. qipasir_solve also takes inner ones, and contradictions. */
int qpipe_assume(qpipe *, int lit);
int qpipe_solve(qpipe *);
int qpipe_solve_under(qpipe *, const int *assumptions, int n);
/* Of the latest search: lit or -lit as in the winning first move, and 0 if that has neither. */
int qpipe_val(qpipe *, int lit);
/* Stores up to room literals of that move, and returns its length, or fails if there is none. */
int qpipe_move(qpipe *, int *lits, int room);
/* The same in ascending order of variables, with the smaller numbers that the formula lacks. Unless
 * a smaller variable is in an inner block, that of v is at index v - 1, for v up to 2^24. */
int qpipe_model(qpipe *, int *lits, int room);
/* 1 if the verdict rests on this assumption, else 0. */
int qpipe_failed(qpipe *, int lit);

/* Each of these opens a list of winning first moves: all, or ever better ones. Without weights,
 * the literals are a binary number, the highest bit first. A change or another search closes it. */
int qpipe_enumerate(qpipe *);
int qpipe_minimize(qpipe *, const int *lits, const int64_t *weights, int n);
int qpipe_maximize(qpipe *, const int *lits, const int64_t *weights, int n);
/* QPIPE_TRUE: there is a next move. QPIPE_FALSE: there is none, so the last was the best. */
int qpipe_next_move(qpipe *);
/* Returns the verdict, and with it the number of winning first moves, in decimal. */
int qpipe_count(qpipe *, const char **count);

/* Returns the verdict, and with it the winner's strategy, which outlives the solver. */
int qpipe_solve_strategy(qpipe *, qpipe_strategy **);
/* The same for forall-exists, with functions that satisfy the formula wherever possible. */
int qpipe_synthesize(qpipe *, qpipe_strategy **);
/* Stores the answer to the opponent's literals, as qpipe_move does. Missing ones are false. */
int qpipe_play(qpipe_strategy *, const int *opponent, int n, int *answer, int room);
/* 1 if that answer wins, else 0. */
int qpipe_in_domain(qpipe_strategy *, const int *opponent, int n);
/* Writes AIGER: binary for the ending .aig, else text. */
int qpipe_write_strategy(qpipe_strategy *, const char *path);
void qpipe_release_strategy(qpipe_strategy *);

#ifdef __cplusplus
}
#endif
#endif
