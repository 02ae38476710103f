/* The thesis's method in plain scalar C: what fsrun's speed is measured against.
 *
 * It is meant to be a fair opponent. NEH uses heads and tails (Taillard 1990), a move is judged by
 * rescheduling only the jobs that it passes, and tables are updated only from where they change.
 * baseline.py compiles and calls it.
 */
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int jobs, machines, placed;
    const int *times; /* [job][machine] */
    int *order;
    int *heads; /* [i][machine]: finish of the first i jobs */
    int *tails; /* [i][machine]: time from the start of the last i jobs to the end */
} Shop;

static inline int larger(int a, int b) { return a > b ? a : b; }
static inline int smaller(int a, int b) { return a < b ? a : b; }

static inline const int *times_at(const Shop *shop, int position) {
    return shop->times + (size_t)shop->order[position] * shop->machines;
}

static inline int *heads_before(const Shop *shop, int position) {
    return shop->heads + (size_t)position * shop->machines;
}

static inline int *tails_from(const Shop *shop, int position) {
    return shop->tails + (size_t)(shop->placed - position) * shop->machines;
}

static Shop open_shop(int jobs, int machines, const int *times) {
    size_t cells = (size_t)(jobs + 1) * machines;
    return (Shop){jobs, machines, 0, times, calloc(jobs, sizeof(int)),
                  calloc(cells, sizeof(int)), calloc(cells, sizeof(int))};
}

static void close_shop(Shop *shop) {
    free(shop->order);
    free(shop->heads);
    free(shop->tails);
}

static int makespan(const Shop *shop) {
    return heads_before(shop, shop->placed)[shop->machines - 1];
}

/* `before` and `after` may be the same row. */
static inline void schedule_job(const int *before, const int *times, int *after, int machines) {
    int finish = 0;
    for (int machine = 0; machine < machines; machine++) {
        finish = larger(finish, before[machine]) + times[machine];
        after[machine] = finish;
    }
}

/* Update the tables after a change to the positions first..last. */
static void refresh(const Shop *shop, int first, int last) {
    const int machines = shop->machines, placed = shop->placed;
    for (int position = first; position < placed; position++) {
        int *row = heads_before(shop, position);
        schedule_job(row, times_at(shop, position), row + machines, machines);
    }
    for (int position = last; position >= 0; position--) {
        const int *times = times_at(shop, position);
        int *row = tails_from(shop, position), rest = 0;
        for (int machine = machines - 1; machine >= 0; machine--) {
            rest = larger(rest, row[machine - machines]) + times[machine];
            row[machine] = rest;
        }
    }
}

static void shift_job(const Shop *shop, int source, int target) {
    int *order = shop->order, job = order[source], way = source < target ? 1 : -1;
    for (int position = source; position != target; position += way)
        order[position] = order[position + way];
    order[target] = job;
}

/* ---- NEH and mNEH ---- */

/* The least Cmax with the job at any position but `barred`, and the first position that gives it. */
static inline int best_insertion(const Shop *shop, int job, int barred, int *chosen) {
    const int machines = shop->machines, *times = shop->times + (size_t)job * machines;
    int least = INT_MAX;
    for (int position = 0; position <= shop->placed; position++) {
        const int *heads = heads_before(shop, position), *tails = tails_from(shop, position);
        int finish = 0, cmax = 0;
        for (int machine = 0; machine < machines; machine++) {
            finish = larger(finish, heads[machine]) + times[machine];
            cmax = larger(cmax, finish + tails[machine]);
        }
        if (cmax < least && position != barred) {
            least = cmax;
            *chosen = position;
        }
    }
    return least;
}

static void insert_at_best(Shop *shop, int job) {
    int chosen = 0;
    best_insertion(shop, job, -1, &chosen);
    shop->order[shop->placed] = job;
    shift_job(shop, shop->placed++, chosen);
    refresh(shop, chosen, chosen);
}

typedef struct {
    int total, tie_key, job;
} Ranked;

static int compare_ranked(const void *left, const void *right) {
    const Ranked *a = left, *b = right;
    if (a->total != b->total) return a->total > b->total ? -1 : 1;
    if (a->tie_key != b->tie_key) return a->tie_key < b->tie_key ? -1 : 1;
    return a->job - b->job;
}

/* Turn the odometer of tie groups by one; false when it has come full circle. */
static bool next_tie_order(Ranked *ranked, int jobs) {
    for (Ranked *group = ranked, *end; group < ranked + jobs; group = end) {
        end = group + 1;
        while (end < ranked + jobs && end->total == group->total) end++;
        Ranked *falling = end - 1;
        while (falling > group && falling[-1].job > falling->job) falling--;
        qsort(falling, end - falling, sizeof *falling, compare_ranked);
        if (falling == group) continue;
        Ranked pivot = falling[-1], *successor = falling;
        while (successor->job < pivot.job) successor++;
        falling[-1] = *successor;
        *successor = pivot;
        return true;
    }
    return false;
}

int build_start(int jobs, int machines, const int *times, int *result, int tie_break, int orders) {
    Ranked *ranked = calloc(jobs, sizeof *ranked);
    for (int job = 0; job < jobs; job++) {
        int total = 0, longest = 0;
        for (int machine = 0; machine < machines; machine++) {
            total += times[job * machines + machine];
            longest = larger(longest, times[job * machines + machine]);
        }
        ranked[job] = (Ranked){total, tie_break * longest, job};
    }
    qsort(ranked, jobs, sizeof *ranked, compare_ranked);

    Shop shop = open_shop(jobs, machines, times);
    int best = INT_MAX;
    for (int tried = 0; tried < orders; tried++) {
        if (tried > 0 && !next_tie_order(ranked, jobs)) break;
        for (shop.placed = 0; shop.placed < jobs;) insert_at_best(&shop, ranked[shop.placed].job);
        if (makespan(&shop) < best) {
            best = makespan(&shop);
            memcpy(result, shop.order, jobs * sizeof(int));
        }
    }
    close_shop(&shop);
    free(ranked);
    return best;
}

/* Replace each job of `order` by the least Cmax that it gives at another position. */
void reinsert_all(int jobs, int machines, const int *times, int *order) {
    Shop shop = open_shop(jobs, machines, times);
    memcpy(shop.order, order, jobs * sizeof(int));
    shop.placed = jobs - 1;
    for (int position = 0, chosen; position < jobs; position++) {
        shift_job(&shop, position, jobs - 1);
        refresh(&shop, 0, jobs - 2);
        order[position] = best_insertion(&shop, shop.order[jobs - 1], position, &chosen);
        shift_job(&shop, jobs - 1, position);
    }
    close_shop(&shop);
}

/* ---- Tabu search ---- */

typedef struct {
    Shop shop;
    int *tabu_step; /* [job][job]: when the pair was last made */
    int step, best_cmax, *best_order;
} Search;

typedef struct {
    int cmax, source, target;
} Move;

static int makespan_after(const Shop *shop, int source, int target) {
    const int machines = shop->machines;
    int front[machines], cmax = 0;
    if (source < target) {
        memcpy(front, heads_before(shop, source), sizeof front);
        for (int position = source + 1; position <= target; position++)
            schedule_job(front, times_at(shop, position), front, machines);
        schedule_job(front, times_at(shop, source), front, machines);
    } else {
        schedule_job(heads_before(shop, target), times_at(shop, source), front, machines);
        for (int position = target; position < source; position++)
            schedule_job(front, times_at(shop, position), front, machines);
    }
    const int *tails = tails_from(shop, larger(source, target) + 1);
    for (int machine = 0; machine < machines; machine++)
        cmax = larger(cmax, front[machine] + tails[machine]);
    return cmax;
}

static void try_moves(const Search *search, int first, int last, int target, int since, Move *best) {
    const Shop *shop = &search->shop;
    const int *made = search->tabu_step + (size_t)shop->order[target] * shop->jobs;
    for (int source = first; source <= last; source++) {
        if (made[shop->order[source]] >= since) continue;
        int cmax = makespan_after(shop, source, target);
        if (cmax < best->cmax) *best = (Move){cmax, source, target};
    }
}

/* Returns whether the step found a new best. */
static bool take_step(Search *search, int reach, int tenure) {
    Shop *shop = &search->shop;
    const int machines = shop->machines, end = shop->jobs - 1;

    /* Block b spans edge[b]..edge[b + 1]. They are found from the right, and fill from there. */
    int edge[machines + 1], on_machine[machines], leftmost = machines, position = end;
    edge[machines] = end;
    for (int machine = machines - 1; machine >= 0; machine--) {
        if (machine == 0) position = 0;
        while (position > 0 && heads_before(shop, position)[machine] >
                                   heads_before(shop, position + 1)[machine - 1])
            position--;
        if (position < edge[leftmost]) {
            edge[--leftmost] = position;
            on_machine[leftmost] = machine;
        }
    }

    const int since = larger(++search->step - tenure, 1), hop = reach > 0, beyond = reach > 1;
    Move best = {INT_MAX, 0, 0};
    for (int block = leftmost; block < machines; block++) {
        int back = larger(edge[larger(block - hop, leftmost)] - beyond, 0);
        int ahead = smaller(edge[smaller(block + 1 + hop, machines)] + beyond, end);
        if (on_machine[block] > 0)
            try_moves(search, edge[block] + 1, edge[block + 1], back, since, &best);
        if (on_machine[block] < machines - 1)
            try_moves(search, edge[block], edge[block + 1] - 1, ahead, since, &best);
    }
    if (best.cmax == INT_MAX) return false;

    size_t moved = shop->order[best.source], met = shop->order[best.target];
    search->tabu_step[moved * shop->jobs + met] = search->step;
    search->tabu_step[met * shop->jobs + moved] = search->step;
    shift_job(shop, best.source, best.target);
    refresh(shop, smaller(best.source, best.target), larger(best.source, best.target));
    if (best.cmax >= search->best_cmax) return false;
    search->best_cmax = best.cmax;
    memcpy(search->best_order, shop->order, shop->jobs * sizeof(int));
    return true;
}

int tabu_search(int jobs, int machines, const int *times, int *order, int iterations, int tenure,
                int short_tenure, int short_percent, int reach, int extra_steps) {
    Search search = {open_shop(jobs, machines, times), calloc((size_t)jobs * jobs, sizeof(int)),
                     0, 0, order};
    memcpy(search.shop.order, order, jobs * sizeof(int));
    search.shop.placed = jobs;
    refresh(&search.shop, 0, jobs - 1);
    search.best_cmax = makespan(&search.shop);

    for (int iteration = 0, stalled = 0; iteration < iterations; iteration++) {
        int now = iteration % 100 < 100 - short_percent ? tenure : short_tenure;
        if (take_step(&search, reach, now)) {
            stalled = 0;
        } else if (++stalled == 49) {
            stalled = 0;
            for (int extra = 0; extra < extra_steps; extra++) take_step(&search, 0, now);
        }
    }
    close_shop(&search.shop);
    free(search.tabu_step);
    return search.best_cmax;
}
