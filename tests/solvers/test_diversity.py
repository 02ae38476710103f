from fsrun.solvers.diversity import distances_between, mean_distance, spread_out

BEST, NEAR, FAR, FURTHEST = (0, 1, 2, 3), (1, 0, 2, 3), (1, 2, 3, 0), (3, 2, 1, 0)


def test_a_distance_sums_how_far_each_job_has_moved():
    distances = distances_between([BEST, NEAR, FAR])
    assert distances.tolist() == [[0, 2, 6], [2, 0, 4], [6, 4, 0]]
    assert (mean_distance(distances), mean_distance(distances_between([BEST]))) == (4, 0)


def test_a_better_order_gives_way_only_if_it_is_too_near():
    distances = distances_between([BEST, BEST, NEAR, FAR, FURTHEST])
    assert spread_out(distances, 2, least_distance=0) == [0, 2]
    assert spread_out(distances, 2, least_distance=2) == [0, 3]
    assert spread_out(distances, 2, least_distance=99) == [0, 4]
    assert spread_out(distances, 9, least_distance=99) == [0, 2, 3, 4]
