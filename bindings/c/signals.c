/* Keeps the host's signal handlers off Go's stacks. Those are small, so a handler without
 * SA_ONSTACK would overrun them, and one that plain signal() sets has no such flag.
 *
 * So the host's signals are blocked on Go's threads for good, and on the caller's while it is in Go. */
#include "glue.h"

#ifdef _WIN32
int qpipe_glue_enter(void) { return 1; }
void qpipe_glue_leave(void) {}
void qpipe_glue_admit_signals(void) {}
#else
#include <pthread.h>
#include <signal.h>
#include <time.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static sigset_t of_host;
static int is_forked;
/* A callback may call the library again, and the mask is that of the outermost call. */
static _Thread_local sigset_t callers_mask;
static _Thread_local int depth;

/* Go unblocks these on each thread that it runs on, so their handlers get its signal stack. */
static void put_on_stack(void) {
  static const int never_blocked[] = {SIGCHLD, SIGPROF, 34};
  for (size_t i = 0; i < COUNT(never_blocked); i++) {
    struct sigaction action;
    if (sigaction(never_blocked[i], NULL, &action) != 0 || action.sa_flags & SA_ONSTACK) continue;
    action.sa_flags |= SA_ONSTACK;
    if (action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN) sigaction(never_blocked[i], &action, NULL);
  }
}

/* To look at the handlers costs more than most calls do. */
static int is_another_millisecond(void) {
  static _Thread_local long long latest;
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  long long before = latest;
  latest = now.tv_sec * 1000LL + now.tv_nsec / 1000000;
  return latest != before;
}

int qpipe_glue_enter(void) {
  if (is_forked) {
    qpipe_glue_fail("the library cannot run in the child of a fork, which lacks its threads");
    return 0;
  }
  if (depth++ == 0) pthread_sigmask(SIG_BLOCK, &of_host, &callers_mask);
  if (is_another_millisecond()) put_on_stack();
  return 1;
}

void qpipe_glue_leave(void) {
  if (--depth == 0) pthread_sigmask(SIG_SETMASK, &callers_mask, NULL);
}

/* C code that Go calls runs on the thread's own stack. */
void qpipe_glue_admit_signals(void) {
  sigset_t blocked;
  pthread_sigmask(SIG_SETMASK, &callers_mask, &blocked);
  pthread_sigmask(SIG_SETMASK, &blocked, NULL);
  put_on_stack();
}

static void note_fork(void) { is_forked = 1; }

/* All of Go's threads get the mask that the loading thread has when Go's constructor runs.
 * That has no priority, and is linked before this file, so it runs between these two. */
__attribute__((constructor(101))) static void before_go(void) {
  static const int of_go[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGABRT, SIGPIPE, SIGURG};
  sigfillset(&of_host);
  for (size_t i = 0; i < COUNT(of_go); i++) sigdelset(&of_host, of_go[i]);
  pthread_atfork(NULL, NULL, note_fork);
  qpipe_glue_enter();
}

__attribute__((constructor)) static void after_go(void) { qpipe_glue_leave(); }
#endif
