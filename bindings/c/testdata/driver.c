/* Makes the calls of bindings/internal/model in C. It dies if two calls of the library disagree. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "qpipe.h"

void qipasir_add(void *, int);
void qipasir_assume(void *, int);
int qipasir_solve(void *), qipasir_failed(void *, int), qipasir_val(void *, int);

enum { ROOM = 64 };
static const char *const names[] = {"", "result", "result_", "qpipe_domain_v1", "g1", "and", "x", "X"};

static qpipe *solver;
static qpipe_strategy *functions;
/* The library's number of each variable and gate of the model. */
static int numbers[ROOM];

static int inside(int lit) { return lit < 0 ? -numbers[-lit] : numbers[lit]; }

static void print_literals(const int *lits, int n) {
  for (int i = 0; i < n; i++) {
    int v = 1;
    while (v < ROOM && numbers[v] != abs(lits[i])) v++;
    printf("%d ", lits[i] < 0 ? -v : v);
  }
  printf("0 ");
}

static void print_move(void) {
  int move[ROOM], model[ROOM], n = qpipe_move(solver, move, ROOM), length = qpipe_model(solver, model, ROOM);
  assert(length >= n);
  for (int i = 0; i < n; i++) assert(qipasir_val(solver, move[i]) == move[i] && qpipe_val(solver, -move[i]) == move[i]);
  for (int i = 1; i < length; i++) assert(abs(model[i - 1]) < abs(model[i]));
  print_literals(move, n);
}

static int print_outcome(int verdict, int *assumed, int n) {
  if (verdict == QPIPE_ERROR) return verdict;
  printf("%d 0 ", verdict);
  print_move();
  int needed = 0;
  for (int i = 0; i < n; i++)
    if (qipasir_failed(solver, assumed[i])) assumed[needed++] = assumed[i];
  print_literals(assumed, needed);
  return 0;
}

static int optimize(int is_maximum, const int *terms, int n) {
  int lits[ROOM], verdict, moves = 0;
  int64_t weights[ROOM];
  for (int i = 0; i < n; i++) lits[i] = inside(terms[2 * i]), weights[i] = terms[2 * i + 1];
  if ((is_maximum ? qpipe_maximize : qpipe_minimize)(solver, lits, weights, n) == QPIPE_ERROR) return QPIPE_ERROR;
  while ((verdict = qpipe_next_move(solver)) == QPIPE_TRUE) moves++;
  assert(verdict == QPIPE_FALSE);
  if (moves > 0) printf("1 0 "), print_move();
  return 0;
}

static int define(int v, int number) {
  if (number != QPIPE_ERROR) numbers[v] = number;
  return number;
}

static int at_once(void *state) { return state == NULL; }

#define IS(text) (strcmp(verb, text) == 0)

static int call(const char *verb, int *given, int n) {
  if (IS("new")) {
    qpipe_release(solver);
    solver = qpipe_init();
    for (int v = 0; v < ROOM; v++) numbers[v] = v;
    return 0;
  }
  if (IS("var")) return qpipe_new_variable(solver, numbers[given[0]], given[1]);
  if (IS("name")) return define(given[0], qpipe_new_name(solver, names[given[0]], given[1]));
  if (IS("push")) return qpipe_push(solver);
  if (IS("pop")) return qpipe_pop(solver);
  if (IS("threads")) return qpipe_set_threads(solver, given[0]);
  if (IS("handle")) return qpipe_names(solver) == NULL ? QPIPE_ERROR : qpipe_interrupt(solver);
  if (IS("min") || IS("max")) return optimize(IS("max"), given, n / 2);
  if (IS("count")) {
    const char *count;
    int verdict = qpipe_count(solver, &count);
    if (count != NULL && strcmp(count, "0") != 0) printf("%s 0", count);
    return verdict;
  }
  if (IS("moves")) {
    int result = qpipe_enumerate(solver);
    for (int i = 0; i < given[0] && (result = qpipe_next_move(solver)) == QPIPE_TRUE; i++) printf("1 0 "), print_move();
    return result;
  }
  if (IS("strategy") || IS("synthesize")) {
    qpipe_release_strategy(functions);
    int verdict = (IS("strategy") ? qpipe_solve_strategy : qpipe_synthesize)(solver, &functions);
    if (IS("strategy")) printf("%d 0", verdict);
    return verdict;
  }

  for (int i = IS("gate") ? 2 : 0; i < n; i++) given[i] = inside(given[i]);
  if (IS("gate")) return define(given[0], qpipe_gate(solver, given[1], given + 2, n - 2));
  if (IS("clause")) {
    given[n] = 0;
    if (n % 2 == 0) return qpipe_add_all(solver, given, n + 1);
    for (int i = 0; i <= n; i++) qipasir_add(solver, given[i]);
    return 0;
  }
  if (IS("solve")) return print_outcome(qpipe_solve_under(solver, given, n), given, n);
  if (IS("any")) {
    for (int i = 0; i < n; i++) qipasir_assume(solver, given[i]);
    return print_outcome(qipasir_solve(solver), given, n);
  }
  if (IS("hurry")) {
    qpipe_set_terminate(solver, NULL, at_once);
    int verdict = qpipe_solve_under(solver, given, n);
    if (verdict > 0) printf("%d 0", verdict);
    qpipe_set_terminate(solver, NULL, NULL);
    return verdict;
  }
  assert(IS("play"));
  int answer[ROOM];
  print_literals(answer, qpipe_play(functions, given, n, answer, ROOM));
  if (qpipe_in_domain(functions, given, n) == 1) printf("1 0");
  return 0;
}

int main(void) {
  for (char line[1024]; fgets(line, sizeof line, stdin) != NULL; fflush(stdout)) {
    int given[ROOM], n = 0;
    const char *verb = strtok(line, " \n");
    for (const char *word; (word = strtok(NULL, " \n")) != NULL;) given[n++] = atoi(word);
    puts(call(verb, given, n) == QPIPE_ERROR ? "refused" : "");
  }
  return 0;
}
