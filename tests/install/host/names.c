/* Prints every name that the library offers, one a line: its kind, its owner, itself and its type. */
#include <rareprob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(rareprob_status status) {
    if (status == RAREPROB_OK) return;
    fprintf(stderr, "%s\n", rareprob_last_error());
    exit(1);
}

/* Cuts the first part off the text, and gives it; NULL at the end. */
static char *next_part(char **text, const char *separators) {
    char *part = *text + strspn(*text, separators);
    *text = part + strcspn(part, separators);
    if (**text != '\0') *(*text)++ = '\0';
    return *part == '\0' ? NULL : part;
}

/* The words of a range, such as "error, event or safe". */
static void print_choices(const char *kind, const char *owner, const char *name, const char *field) {
    char range[1000];
    check(rareprob_describe(kind, owner, name, field, sizeof range, range, NULL));
    if (strstr(range, "bytes") != NULL) return; /* any text */
    for (char *rest = range, *word = NULL; (word = next_part(&rest, ", ")) != NULL;) {
        if (strcmp(word, "or") != 0) printf("choices %s %s %s\n", *owner ? owner : "all", name, word);
    }
}

/* Of a method, only its own. */
static void print_names(const char *kind, const char *owner) {
    char names[8000];
    char type[100];
    check(rareprob_list(kind, owner, sizeof names, names, NULL));
    const int is_method = *owner != '\0' && strcmp(owner, "kriging") != 0;
    for (char *rest = names, *name = NULL; (name = next_part(&rest, "\n")) != NULL;) {
        if (is_method && rareprob_describe(kind, "", name, "type", sizeof type, type, NULL) == RAREPROB_OK)
            continue;
        check(rareprob_describe(kind, owner, name, "type", sizeof type, type, NULL));
        printf("%s %s %s %s\n", kind, *owner ? owner : "all", name, type);
        if (strcmp(kind, "options") == 0 && strcmp(type, "text") == 0)
            print_choices(kind, owner, name, "range");
    }
}

static void print_options_and_results(const char *owner) {
    print_names("options", owner);
    print_names("results", owner);
}

int main(void) {
    char methods[1000];
    print_names("laws", "");
    print_names("methods", "");
    print_options_and_results("");
    print_options_and_results("kriging");
    check(rareprob_list("methods", NULL, sizeof methods, methods, NULL));
    for (char *rest = methods, *method = NULL; (method = next_part(&rest, "\n")) != NULL;) {
        print_choices("methods", "", method, "range");
        print_choices("methods", "", method, "problems");
        print_options_and_results(method);
    }
    return 0;
}
