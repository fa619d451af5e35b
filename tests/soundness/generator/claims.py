"""Random clauses of the contract language.

Few random atoms are true of a function, but a short disjunction of them, or "it held before, so it
holds now", often is; and when it is not, it tends to fail on just a few heaps."""

from generator.idioms import fill
from generator.phrases import Phrase, join, two


class Claims:
    """Speaks of the pointers in `names`; with `two_states`, of the state at entry too."""

    def __init__(self, random, scene, names=(), two_states=False):
        self.random, self.scene, self.world = random, scene, scene.world
        self.names = (*scene.roots, *names)
        self.entry = Claims(random, scene) if two_states else None

    def chance(self, probability):
        return self.random.random() < probability

    def pointer(self, depth=2):
        if self.entry and self.chance(0.15):
            return self.entry.pointer(depth).old()
        if depth and self.chance(0.3):
            base = self.pointer(depth - 1)
            return Phrase(f"{base.text}->{self.random.choice(self.world.fields)}",
                          (*base.guards, rf"\valid({base.text})"))
        return Phrase(self.random.choice(self.names * 3 + self.world.statics))

    def key(self):
        base = self.pointer()
        return Phrase(f"key({base.text})", (*base.guards, rf"\valid(owner({base.text}))"))

    def number(self):
        if self.entry and self.chance(0.3):
            return self.entry.number().old()
        if self.chance(0.5):
            return self.key()
        return Phrase(self.random.choice(("k", "0", "1", "k + 1", *self.scene.counters * 3)))

    def set(self):
        link = self.random.choice(self.world.links)
        if self.entry and self.chance(0.3):
            return self.entry.set().old()
        if self.chance(0.2):
            return join(f"({{}} {self.random.choice('++--*')} {{}})", *two(self.set))
        if self.chance(0.12):
            return join(f"segment({{}}, {{}}, {link})", *two(self.pointer))
        if self.chance(0.15):
            return join("{{{}}}", self.pointer())
        return join(f"nodes({{}}, {link})", self.pointer())

    def split(self):
        """How a list compares with its part before some node, and the rest."""
        choice, link = self.random.choice, self.random.choice(self.world.links)
        first, cut = two(self.pointer)
        rest = choice((join("{{{}}}", cut), join(f"nodes({{}}, {link})", cut), self.set()))
        parts = join(f"segment({{}}, {{}}, {link}) + {{}}", first, cut, rest)
        whole = join(f"nodes({{}}, {link})", first)
        if self.entry and self.chance(0.3):
            whole = whole.old()
        return join(choice(("{} == {}", "{} <= {}", "{1} <= {0}")), whole, parts)

    def shape(self):
        world, pointer = self.world, self.pointer()
        link, field = self.random.choice(world.links), self.random.choice(world.fields)
        shapes = [*world.shapes, f"acyclic(@, {link})", f"dag(@, {link})", f"tree(@, {link})",
                  f"list(@, {field})", f"ring(@, {field})"]
        return Phrase(f"({self.random.choice(shapes).replace('@', pointer.text)})", pointer.guards)

    def quantified(self):
        variable = f"q{len(self.names)}"
        inner = Claims(self.random, self.scene, (*self.names[len(self.scene.roots):],
                                                 *(variable,) * 4))
        body = inner.literal()
        if self.entry and self.chance(0.4):
            body = self.random.choice([rf"{body} <==> \old({body})", rf"\old({body}) ==> {body}"])
        quantifier = self.random.choice(("forall", "forall", "exists"))
        members = self.set()
        return Phrase(rf"(\{quantifier} {variable} \in {members.text}; {body})", members.guards)

    def idiomatic(self, template):
        def item():
            base = self.pointer()
            return Phrase(base.text, (*base.guards, rf"\valid(owner({base.text}))"))

        choice, roots = self.random.choice, self.scene.roots
        return fill(template, {
            "p": item, "q": item, "v": self.pointer, "n": self.number,
            "r": lambda: Phrase(choice(roots)), "f": lambda: Phrase(choice(self.world.fields)),
            "S": lambda: Phrase(f"nodes({choice(roots)}, {self.world.links[0]})")})

    def atom(self):
        facts = [fact for idiom in self.scene.idioms for fact in idiom.facts]
        if facts and self.chance(0.45):
            return self.idiomatic(self.random.choice(facts))
        choice, link = self.random.choice, self.random.choice(self.world.links)
        pointer, members = self.pointer, self.set
        atoms = [
            lambda: join("{} == {}", *two(pointer)),
            lambda: join("{} == NULL", pointer()),
            lambda: join(f"reach({{}}, {{}}, {link})", *two(pointer)),
            lambda: join(f"reach1({{}}, {{}}, {link})", *two(pointer)),
            lambda: join(r"{} \in {}", pointer(), members()),
            lambda: join(choice(("{} <= {}", "{} == {}", "disjoint({}, {})")), *two(members)),
            lambda: join(r"\valid({})", choice((pointer, members))()),
            lambda: join(f"{{}} {choice(('<', '<=', '=='))} {{}}", self.key(), self.number()),
            self.split, self.shape, self.shape]
        if len(self.names) < 12:
            atoms.append(self.quantified)
        for slot in self.scene.slots:
            atoms.append(lambda slot=slot: join(f"outside({slot}, {{}})", members()))
        if self.entry:
            atoms.append(lambda: join(choice((r"\fresh({})", r"\freed({})")),
                                      choice((pointer, members))()))
        return choice(atoms)()

    def guarded(self, phrase):
        """A predicate that can be read, but for now and then."""
        if not phrase.guards or self.chance(0.04):
            return f"({phrase.text})"
        return f"({' && '.join(phrase.guards)} {self.random.choice(('==>', '==>', '&&'))} " \
               f"{phrase.text})"

    def literal(self):
        if self.entry and self.chance(0.15):
            return rf"\old({self.entry.literal()})"
        atom = self.atom()
        return self.guarded(join("!({})", atom) if self.chance(0.3) else atom)

    def disjunction(self):
        return " || ".join(self.literal() for _ in range(self.random.choice((1, 2, 2, 3))))

    def persistence(self):
        """That something is as it was."""
        entry = self.entry
        if self.chance(0.5):
            template = self.random.choice((r"\old({0}) ==> {0}", r"\old({0}) <==> {0}"))
            return template.format(entry.literal())
        if self.chance(0.4):
            value = self.random.choice((entry.key, entry.pointer, entry.number))()
            return self.guarded(join("{} == {}", value, value.old()))
        members = entry.set()
        template = self.random.choice(("{} == {}", "{} <= {}", "{1} <= {0}"))
        return self.guarded(join(template, members, members.old()))

    def ensures(self):
        if self.chance(0.2):
            return self.random.choice(self.scene.requires)
        if self.chance(0.3):
            return self.persistence()
        if self.chance(0.25):
            return f"{self.literal()} || ({self.persistence()})"
        return self.disjunction()

    def assigns(self):
        choice, world, items = self.random.choice, self.world, []
        for root in self.scene.roots:
            members, field = f"nodes({root}, {world.links[0]})", choice(world.fields)
            items += self.random.sample(
                [members, members, f"{members}->{field}", f"{root}->{field}", f"{{{root}}}",
                 f"key({root})", f"nodes({root}->{field}, {world.links[0]})"], choice((0, 1, 1, 2)))
        places = [*(root for root in self.scene.roots if root not in ("a", "b")),
                  *self.scene.counters]
        items += [place for place in places if self.chance(0.8)]
        items += [self.idiomatic(place).text for idiom in self.scene.idioms
                  for place in idiom.places if self.chance(0.5)]
        return ", ".join(items) or r"\nothing"
