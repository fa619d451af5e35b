"""Random statements over pointers, one a line.

Nearly every dereference is guarded against NULL, so that most bodies are safe and their contracts
decide the verdict. No statement has a behaviour that C leaves to the compiler."""

import re

from generator.claims import Claims
from generator.idioms import fill
from generator.phrases import Phrase, join, two

LOCALS = ("node *t = NULL, *u = NULL;", "int n = 0;")
# These put something into memory, so they are declared only where they are used.
RARE_LOCALS = {"c": "node **c = &t;", "dummy": "node dummy = {0};", "d": "struct data d = {0};"}
# The integers in `d`, each with a callee that writes it, if there is one.
DATA = {"d.flag": "put_char(&d.flag, {});", "d.corner.y": "put_y(&d.corner, {});",
        "d.path[1].y": "put_y(&d.path[1], {});", "d.either.point.y": "put_y(&d.either.point, {});",
        "d.cells[2]": "put_number(&d.cells[2], {});", "d.cells[k & 3]": None, "d.small": None,
        "d.low": None, "d.high": None, "d.wide": None, "d.either.first": None}
ARITHMETIC = ("(int)({} + 1u)", "(int)({0} - (unsigned){1})", "(int)({} * 3u)", "({} / 2)",
              "({} % 4)", "({} % 3)", "({} >> 1)", "(int)((unsigned){} << 2)", "({} & 5)",
              "({0} ^ {1})", "(char){}", "(unsigned char){}", "!{}", "((unsigned){0} < {1})")


def block(head, lines, end="}"):
    return [f"{head} {{", *(f"    {line}" for line in lines), end]


class Body:
    """`callees` are proved functions that start in the same scene."""

    def __init__(self, random, scene, callees=()):
        self.random, self.scene, self.world, self.callees = random, scene, scene.world, callees
        self.choice = random.choice
        self.names = list(scene.roots)  # the pointers worth reading so far
        self.numbers = ["k", "k", "n", "0", "1", *scene.counters]  # and the integers
        self.loops = 0  # around the statement being made

    def chance(self, probability):
        return self.random.random() < probability

    def field_of(self, base):
        return Phrase(f"{base.text}->{self.choice(self.world.fields)}", (*base.guards, base.text))

    def pointer(self, depth=2):
        if depth and self.chance(0.27):
            return self.field_of(self.pointer(depth - 1))
        return Phrase(self.choice(self.names * 3 + list(self.world.statics)))

    def value(self):
        return Phrase("NULL") if self.chance(0.12) else self.pointer()

    def local(self):
        name = self.choice(("t", "u"))
        self.names += [name] * 2
        return name

    def place(self):
        if self.chance(0.7):
            return self.field_of(self.pointer())
        return Phrase(self.choice([*self.names, *(f"(*{slot})" for slot in self.scene.slots)]))

    def key(self):
        base = self.pointer()
        return Phrase(f"KEY({base.text})", (*base.guards, base.text))

    def number(self):
        if self.chance(0.15):
            return join(self.choice(ARITHMETIC), *two(self.number))
        return self.key() if self.chance(0.4) else Phrase(self.choice(self.numbers))

    def condition(self):
        if self.chance(0.45):
            test = join(f"{{}} {self.choice(('==', '!='))} {{}}", self.pointer(), self.value())
        else:
            test = join(f"{{}} {self.choice(('<', '<=', '==', '!='))} {{}}",
                        self.choice((self.key, self.number))(), self.number())
        return " && ".join((*test.guards, test.text))

    def guarded(self, phrase):
        guards = [guard for guard in phrase.guards if not self.chance(0.03)]
        lines = phrase.text.split("\n")
        return block(f"if ({' && '.join(guards)})", lines) if guards else lines

    def read(self):
        value = self.pointer()
        return self.guarded(join(f"{self.local()} = {{}};", value))

    def write(self):
        template = self.choice((*("{} = {};",) * 6, "put(&{}, {});", "put_somehow(&{}, {});"))
        return self.guarded(join(template, self.place(), self.value()))

    def count(self):
        target = self.choice((self.key(), self.key(), *map(Phrase, ("n", *self.scene.counters))))
        template = self.choice(("{} = {};", "{} = {};", "{} = {};", "put_number(&{}, {});"))
        return self.guarded(join(template, target, self.number()))

    def write_data(self):
        target, number = self.choice(list(DATA)), self.number()
        self.numbers += [target] * 4
        template = DATA[target] if DATA[target] and self.chance(0.6) else f"{target} = {{}};"
        return self.guarded(join(template, number))

    def watch(self):
        """Asserts that some statements leave a value alone."""
        kind, watched = self.choice((("node *", self.pointer), ("long ", self.number)))
        inside = self.statements(self.choice((1, 1, 2)))
        value = watched()
        check = self.guarded(join("assert(before == {});", value))
        return block(f"if ({' && '.join(value.guards) or 1})",
                     [f"{kind}before = {value.text};", *inside, *check])

    def aim(self):
        """Points the cursor at a link."""
        lines = self.guarded(join("c = &{};", self.place()))
        self.names += ["(*c)"] * 2
        return lines

    def allocate(self):
        place, name = self.place(), self.local()
        lines = [f"{name} = make(k);", f"if (!{name}) {self.choice(('abort();', 'return NULL;'))}"]
        link_in = f"{name}->{self.choice(self.world.fields)} = {{0}};\n{{0}} = {name};"
        if place.guards and self.chance(0.3):
            link_in += f"\nfree(OWNER({place.guards[-1]}));"  # all that may lead to the new node
        return lines + (self.guarded(join(link_in, place)) if self.chance(0.85) else [])

    def unlink(self):
        place, field = self.place(), self.choice(self.world.fields)
        steps = ["u = {0};", f"{{0}} = u->{field};",
                 *self.choice(([], ["free(OWNER(u));", "u = NULL;"], [f"u->{field} = NULL;"]))]
        if "prev" in self.world.fields and self.chance(0.7):
            steps.insert(1, "if (u->next) u->next->prev = u->prev;")
        return self.guarded(join("\n".join(steps), Phrase(place.text, (*place.guards, place.text))))

    def insert(self):
        place, new, field = self.place(), self.choice(self.names), self.choice(self.world.fields)
        steps = [f"{new}->{field} = {{0}};", f"{{0}} = {new};"]
        return self.guarded(join("\n".join(steps), place, Phrase(new, (new,))))

    def whole_object(self):
        first, second = (Phrase(p.text, (*p.guards, p.text)) for p in two(self.pointer))
        template = self.choice(("*{0} = *{1};", "memset({0}, 0, sizeof(node));",
                                "free(OWNER({0}));", "release(OWNER({0}));", "release_node({0});",
                                "dummy = *{0};\n*{0} = *{1};\n*{1} = dummy;"))
        return self.guarded(join(template, first, second))

    def idiom(self):
        def followed():
            base = self.pointer()
            return Phrase(base.text, (*base.guards, base.text))

        return self.guarded(fill(self.choice(self.choice(self.scene.idioms).statements), {
            "p": followed, "q": followed, "v": self.value, "n": self.number,
            "t": lambda: Phrase(self.local()),
            "f": lambda: Phrase(self.choice(self.world.fields))}))

    def use_dummy(self):
        link = self.guarded(join(f"dummy.{self.world.fields[0]} = {{}};", self.pointer()))
        return [*link, f"{self.local()} = &dummy;"]

    def branch(self):
        lines = block(f"if ({self.condition()})", self.statements(self.choice((1, 1, 2))))
        if self.chance(0.4):
            lines[-1:] = block("} else", self.statements(1))
        return lines

    def switch(self):
        first, second, rest = (self.statements(1) for _ in range(3))
        return block("switch (k & 3)", ["case 0:", *first, *self.choice(([], ["break;"])),
                                        "case 2:", *second, "break;", "default:", *rest])

    def leave(self):
        jumps = [f"return {self.choice(self.names)};", *("break;", "continue;") * self.loops]
        return [f"if ({self.condition()}) {self.choice(jumps)}"]

    def annotate(self):
        claims = Claims(self.random, self.scene, ("t", "u"), two_states=True)
        return [f"//@ {self.choice(('assert', 'assume'))} {claims.disjunction()};", "n = 0;"]

    def call(self):
        """The callee's `requires` is mostly assumed, wherever the run has got to."""
        callee = self.choice(self.callees)
        assumed = [f"//@ assume {clause.removeprefix('requires ')};" for clause in callee.clauses
                   if clause.startswith("requires") and not self.chance(0.03)]
        return [*assumed, f"{self.local()} = {callee.name}({self.scene.arguments()});"]

    def loop(self):
        root, field = self.choice(self.scene.roots), self.choice(self.world.fields)
        other = self.choice(self.world.fields)
        v = self.choice(("t", "u")) if self.loops else "t"
        before, head, first, last = self.choice([
            ([], f"for ({v} = {root}; {v}; {v} = {v}->{field})", [], []),
            ([], f"for ({v} = {root}; {v} && {v}->{field}; {v} = {v}->{field})", [], []),
            ([], f"for ({v} = {root}; {v}; {v} = KEY({v}) < k ? {v}->{field} : {v}->{other})",
             [], []),
            ([f"{v} = {root};"], f"while ({v} && {v}->{field} != {root})", [],
             [f"if ({v}) {v} = {v}->{field};"]),
            ([], f"while ({root})", [f"{v} = {root};", f"{root} = {v}->{field};"],
             self.choice(([], [f"free(OWNER({v}));", f"{v} = NULL;"],
                          [f"{v}->{field} = u;", f"u = {v};"]))),
            ([f"c = &{root};"], "while (*c)", [f"{v} = *c;"], [f"if (*c) c = &(*c)->{field};"]),
            ([], "for (int i = 0; i < k; i++)", [], [])])
        if self.chance(0.3):
            claims = Claims(self.random, self.scene, ("t", "u"), two_states=True)
            invariant = self.choice((claims.ensures, claims.persistence))()
            before = [*before, f"//@ loop invariant {invariant};"]
        self.names += [v] * 4
        self.loops += 1
        inside = self.statements(self.choice((0, 1, 1, 2)))
        self.loops -= 1
        return [*before, *block(head, [*first, *inside, *last])]

    def statements(self, count):
        kinds = {self.read: 4, self.write: 5, self.count: 3, self.aim: 1.5, self.allocate: 1.5,
                 self.unlink: 3, self.insert: 2, self.whole_object: 1, self.use_dummy: 0.4,
                 self.write_data: 1.5, self.watch: 2, self.branch: 2, self.switch: 0.3,
                 self.leave: 1, self.annotate: 0.7,
                 self.loop: (3, 0.5, 0)[self.loops], self.call: 8 if self.callees else 0,
                 self.idiom: 45 if self.scene.idioms else 0}
        chosen = self.random.choices(list(kinds), list(kinds.values()), k=count)
        return [line for kind in chosen for line in kind()]

    def lines(self):
        count = self.choice((0, 1, 1, 2, 2, 3, 4))
        statements = self.call() if self.callees and self.chance(0.6) else []
        statements += [*self.statements(count), f"return {self.choice(self.names)};"]
        words = set(re.findall(r"\w+", " ".join(statements)))
        rare = [declaration for name, declaration in RARE_LOCALS.items() if name in words]
        return [*LOCALS, *rare, *statements]
