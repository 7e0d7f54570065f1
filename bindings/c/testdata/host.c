/* Tests that the library lives with a host's signals and forks. */
#define _XOPEN_SOURCE 700
#include <assert.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "pigeons.h"

static volatile sig_atomic_t alarms, samples;
static __thread int is_host;

static void use_stack(void) {
  volatile char room[1 << 13];
  for (size_t i = 0; i < sizeof room; i++) room[i] = 1;
}

static void on_alarm(int number) {
  assert(number == SIGALRM && is_host);
  use_stack();
  alarms++;
}

static void on_sample(int number) {
  use_stack();
  samples += number == SIGPROF;
}

static void every_millisecond(int timer, int number, void (*handler)(int)) {
  sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART}, NULL);
  setitimer(timer, &(struct itimerval){{0, 1000}, {0, 1000}}, NULL);
}

static int after_twenty_alarms(void *start) { return alarms > *(int *)start + 20; }

static void test_handlers_without_a_signal_stack(void) {
  is_host = 1;
  every_millisecond(ITIMER_REAL, SIGALRM, on_alarm);
  every_millisecond(ITIMER_PROF, SIGPROF, on_sample);
  qpipe *s = too_many_pigeons();
  /* The search ends only if the handler runs during the call. */
  int start = alarms;
  qpipe_set_terminate(s, &start, after_twenty_alarms);
  qpipe_set_timeout(s, 60);
  assert(qpipe_solve(s) == QPIPE_UNKNOWN && after_twenty_alarms(&start));
  qpipe_release(s);
}

static void test_a_blocked_signal_waits_for_the_host(void) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGUSR1);
  sigprocmask(SIG_BLOCK, &set, NULL);
  kill(getpid(), SIGUSR1);
  qpipe *s = qpipe_init();
  int taken = 0;
  assert(qpipe_solve(s) == QPIPE_TRUE && sigwait(&set, &taken) == 0 && taken == SIGUSR1);
  qpipe_release(s);
}

static void test_a_fork_is_refused(void) {
  int status = 1;
  if (fork() == 0) _exit(qpipe_init() != NULL || strstr(qpipe_error(), "fork") == NULL);
  assert(wait(&status) > 0 && status == 0);
}

int main(void) {
  test_a_blocked_signal_waits_for_the_host();
  test_a_fork_is_refused();
  test_handlers_without_a_signal_stack();
  return 0;
}
