"""Random functions with contracts."""

from generator.bodies import Body
from generator.claims import Claims
from unit import Function, conjuncts


def random_function(random, scene, name, callees=()):
    at_entry = Claims(random, scene)
    requires = [part for clause in scene.requires for part in conjuncts(clause)]
    if random.random() < 0.3:
        requires.append(at_entry.disjunction())
    clauses = [f"requires {predicate}" for predicate in requires]
    if random.random() < 0.3:
        clauses.append(f"assigns {at_entry.assigns()}")
    if random.random() < 0.93:
        at_return = Claims(random, scene, (r"\result",), two_states=True)
        clauses.append(f"ensures {at_return.ensures()}")
    body = [f"    {line}" for line in Body(random, scene, callees).lines()]
    head = f"node *{name}({', '.join(scene.parameters)})"
    return Function(name, tuple(clauses), (head, "{", *body, "}"))
