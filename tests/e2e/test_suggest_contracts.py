"""What `heapcheck suggest` says of a function: a contract that holds it to its job, or why none."""

import pytest

from snippets import NODE, write

LIBRARY = "void *malloc(__SIZE_TYPE__); void free(void *); void elsewhere(struct node *);\n"
REVERSE = """
struct node *reverse(struct node *head)
{
    struct node *done = 0;
    while (head) {
        struct node *rest = head->next;
        head->next = done;
        done = head;
        head = rest;
    }
    return done;
}
"""


def test_a_suggestion_is_proved_and_rejects_a_slip(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + REVERSE})
    heapcheck("suggest", "--write", "--timeout=120", status=0)
    text = (tmp_path / "a.c").read_text()
    assert "requires list(head, next);" in text
    assert heapcheck.verdicts("--timeout=120") == {"reverse": "proved"}
    write(tmp_path, {"a.c": text.replace("head->next = done;", "head->next = 0;")})
    assert heapcheck.verdicts("--timeout=120") == {"reverse": "violated"}


def test_a_divisor_and_an_index_get_their_range(heapcheck, tmp_path):
    write(tmp_path, {"a.c": "struct table { unsigned size; int counts[8]; };\n"
                     "unsigned slot(struct table *t, unsigned hash) { return hash % t->size; }\n"
                     "void count(struct table *t, unsigned i) { t->counts[i]++; }\n"})
    heapcheck("suggest", "--write", "--timeout=120", status=0)
    text = (tmp_path / "a.c").read_text()
    assert "t->size != 0" in text and "i < 8" in text
    assert heapcheck.verdicts("--strict") == {"slot": "proved", "count": "proved"}


@pytest.mark.parametrize("code, start, rule", [
    ("void f(struct node *p) { for (; p; p = p->next) free(p); }", "likely bug", "use-after-free"),
    ("void f(struct node *p) { while (p) p = p->next; p->next = 0; }", "likely bug", "null-deref"),
    ("void f(struct node **p) { struct node *n = malloc(sizeof *n); n->next = *p; *p = n; }",
     "likely bug", "null-deref"),
    ("struct box { void *p; }; void f(struct box *b) { elsewhere((*(struct node **)b->p)->next); }",
     "no contract", "null-deref"),
    ("void f(struct node *p) { __asm__(\"\" : : \"r\"(p->next)); }", "no contract", "unsupported"),
], ids=["freed", "past the end", "failed malloc", "untyped input", "assembly"])
def test_a_function_without_a_contract_gets_its_reason(heapcheck, tmp_path, code, start, rule):
    write(tmp_path, {"a.c": NODE + LIBRARY + code + "\n"})
    done = heapcheck("suggest", "--timeout=120", status=0)
    assert done.stdout == ""
    [warning] = [line for line in done.stderr.splitlines() if ": warning: " in line]
    assert f"warning: {start}: " in warning and warning.endswith(f"{rule}]")
