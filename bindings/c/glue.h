/* What the Go side and the C side of the library share. */
#ifndef QPIPE_GLUE_H
#define QPIPE_GLUE_H

#include <stdlib.h>

#include "qpipe.h"

struct qpipe {
  uintptr_t handle;
  /* text is the latest string that a call has returned. */
  char *text;
  /* has_failed is for QIPASIR, whose calls cannot return an error. */
  int has_failed;
};

struct qpipe_strategy {
  uintptr_t handle;
};

/* cgo can spell these only by a name. */
typedef const char qpipe_char;
typedef const char *const qpipe_string;
typedef const int qpipe_int;
typedef const int64_t qpipe_weight;
typedef int (*qpipe_callback)(void *);

void qpipe_glue_fail(const char *cause);
int qpipe_glue_call(qpipe_callback, void *state);

/* Each call into Go stands between these two. If the first returns 0, Go cannot run. */
int qpipe_glue_enter(void);
void qpipe_glue_leave(void);
/* Lets the handlers of pending signals run, in a call. */
void qpipe_glue_admit_signals(void);

/* The search of QIPASIR, which takes any literal as an assumption. */
int qpipe_glue_solve_under_any(qpipe *);

#endif
