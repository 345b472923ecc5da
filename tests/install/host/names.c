/* Prints the name of every method, option and result, one a line; given "kriging", those of a kriging. */
#include <rareprob.h>
#include <stdio.h>
#include <string.h>

static int print_names(const char *kind, const char *method) {
    char names[4000];
    return rareprob_list(kind, method, sizeof names, names, NULL) != RAREPROB_OK || fputs(names, stdout) < 0;
}

int main(int argc, char **argv) {
    if (argc > 1) return print_names("options", argv[1]) || print_names("results", argv[1]);
    char methods[1000];
    if (rareprob_list("methods", NULL, sizeof methods, methods, NULL) != RAREPROB_OK) return 1;
    for (const char *method = strtok(methods, "\n"); method != NULL; method = strtok(NULL, "\n")) {
        if (puts(method) < 0 || print_names("options", method) || print_names("results", method)) return 1;
    }
    return 0;
}
