#include "qpipe.h"

/* No solver here can show in a moment that these pigeons lack a hole. */
static qpipe *too_many_pigeons(void) {
  enum { HOLES = 40 };
  qpipe *s = qpipe_init();
  for (int pigeon = 0; pigeon <= HOLES; pigeon++) {
    for (int hole = 1; hole <= HOLES; hole++) qpipe_add(s, pigeon * HOLES + hole);
    qpipe_add(s, 0);
    for (int other = 0; other < pigeon; other++)
      for (int hole = 1; hole <= HOLES; hole++) qpipe_add_all(s, (int[]){-(pigeon * HOLES + hole), -(other * HOLES + hole), 0}, 3);
  }
  return s;
}
