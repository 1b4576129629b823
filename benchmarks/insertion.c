/* The scalar rival of the insertion kernel: the least total tardiness over all places for one job in a flow shop.
 * It times each prefix once, and gives up on a place as soon as it cannot win. */
#include <string.h>

enum { MOST_MACHINES = 100 };

static inline int append(const int *restrict times, int due, int *restrict free, int machines) {
  int end = 0;
  for (int machine = 0; machine < machines; machine++)
    free[machine] = end = (end > free[machine] ? end : free[machine]) + times[machine];
  return end > due ? end - due : 0;
}

static long best_insertion(const int *times, const int *due, const unsigned *order, int jobs, int machines) {
  int prefix[MOST_MACHINES] = {0}, free[MOST_MACHINES], job = order[jobs - 1];
  long prefix_cost = 0, best = 1L << 60;
  for (int place = 0; place < jobs && prefix_cost < best; place++) {
    memcpy(free, prefix, machines * sizeof *free);
    long cost = prefix_cost + append(times + job * machines, due[job], free, machines);
    for (int later = place; later < jobs - 1 && cost < best; later++)
      cost += append(times + order[later] * machines, due[order[later]], free, machines);
    if (cost < best) best = cost;
    prefix_cost += append(times + order[place] * machines, due[order[place]], prefix, machines);
  }
  return best;
}

/* Each order's last job is the one to insert. */
void best_insertions(const int *times, const int *due, const unsigned *orders, int count, int jobs, int machines,
                     double *best) {
  for (int row = 0; row < count; row++) best[row] = best_insertion(times, due, orders + row * jobs, jobs, machines);
}
