/* A small solver for the Critical Node Problem, as an example of an outside program.
 *
 *     cc -O2 -o swap swap.c
 *     ./swap GRAPH K SEED
 *
 * It swaps a random deleted node for a random other one, and keeps the swap unless more pairs are
 * connected. It never stops by itself: cnp-ray ends it at t_max.
 */
#include <stdio.h>
#include <stdlib.h>

static int n, m, *tail, *head, *parent, *size;
static char *deleted;

static int root(int v) {
    while (parent[v] != v) v = parent[v] = parent[parent[v]];
    return v;
}

static long long connected_pairs(void) {
    long long pairs = 0;
    for (int v = 0; v < n; v++) parent[v] = v, size[v] = 1;
    for (int e = 0; e < m; e++) {
        if (deleted[tail[e]] || deleted[head[e]]) continue;
        int a = root(tail[e]), b = root(head[e]);
        if (a == b) continue;
        pairs += (long long)size[a] * size[b];
        parent[a] = b;
        size[b] += size[a];
    }
    return pairs;
}

static void print_solution(const int *nodes, int k) {
    printf("solution");
    for (int i = 0; i < k; i++) printf(" %d", nodes[i]);
    printf("\n");
    fflush(stdout);
}

int main(int argc, char **argv) {
    FILE *file = argc == 4 ? fopen(argv[1], "r") : NULL;
    if (!file || fscanf(file, "%d %d", &n, &m) != 2) {
        fprintf(stderr, "usage: swap GRAPH K SEED\n");
        return 2;
    }
    int k = atoi(argv[2]), *nodes = calloc(n, sizeof(int));
    tail = calloc(m, sizeof(int)), head = calloc(m, sizeof(int));
    parent = calloc(n, sizeof(int)), size = calloc(n, sizeof(int)), deleted = calloc(n, 1);
    for (int e = 0; e < m; e++)
        if (fscanf(file, "%d %d", &tail[e], &head[e]) != 2) return 2;
    printf("read %d nodes and %d edges\n", n, m);
    srand(atoi(argv[3]));

    for (int v = 0; v < n; v++) nodes[v] = v, deleted[v] = v < k; /* the first k are deleted */
    long long best = connected_pairs();
    print_solution(nodes, k);
    while (best > 0 && 0 < k && k < n) {
        int i = rand() % k, j = k + rand() % (n - k), u = nodes[i], v = nodes[j];
        deleted[u] = 0, deleted[v] = 1;
        long long pairs = connected_pairs();
        if (pairs > best) {
            deleted[u] = 1, deleted[v] = 0;
            continue;
        }
        nodes[i] = v, nodes[j] = u;
        if (pairs < best) print_solution(nodes, k);
        best = pairs;
    }
    return 0;
}
