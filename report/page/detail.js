// The right-hand side: all that is known of one function, or the errors of the run.

function badge(verdict) {
    return html("span", { class: `badge ${verdict}` }, verdict);
}

function remarks(title, ...contents) {
    return html("section", { class: "remarks" }, html("h4", {}, title), contents);
}

// The place is left out where it is that of the finding itself.
function noteView(note, finding) {
    const isElsewhere = note.file && placeOf(note) !== placeOf(finding);
    return html("li", {}, note.message, " ",
        isElsewhere && html("span", { class: "place" }, placeOf(note)));
}

// Each opens to show its source. The sentence starts by naming the function, as the title does.
function assumptionView(assumption) {
    const open = ({ currentTarget: box }) => {
        if (box.children.length === 1) box.append(sourceView(assumption) ?? "");
        revealCurrentLines(box);
    };
    return html("details", { class: "assumption", toggle: open }, html("summary", {},
        html("span", { class: "pill" }, assumption.kind), " ",
        assumption.message.replace(/^assumed for '[^']*': /, ""), " ",
        html("span", { class: "place" }, placeOf(assumption))));
}

// One block for each loop, which a click selects for pasting.
function invariantsView(invariants) {
    return [...new Set(invariants.map(placeOf))].map((loop) =>
        remarks(`Invariants inferred for the loop at ${loop}`, html("pre", {}, invariants
            .filter((invariant) => placeOf(invariant) === loop)
            .map(({ predicate }) => `//@ loop invariant ${predicate};\n`))));
}

// A story that the buttons, the list of steps and the arrow keys walk through. It opens at the
// fault, which is what the reader came for.
function storyView(finding) {
    const { story } = finding, last = story.length - 1;
    const layout = layOut(story.map((step) => step.heap));
    const picture = html("div"), source = html("div"), counter = html("span", { class: "counter" });
    let current = last;

    const button = (name, label, target) =>
        html("button", { class: name, click: () => show(target()) }, label);
    const start = button("start", "Entry", () => 0);
    const back = button("back", "\u2190 Back", () => current - 1);
    const next = button("next", "Next \u2192", () => current + 1);
    const steps = story.map((step, index) => html("button", { click: () => show(index) },
        html("span", { class: "ordinal" }, index + 1),
        html("span", { class: "what" }, step.message),
        step.line > 0 && html("span", { class: "place" }, `line ${step.line}`)));
    const list = html("ol", {}, steps.map((step) => html("li", {}, step)));

    function show(index) {
        current = index;
        const step = story[index], scrolled = source.querySelector(".lines")?.scrollTop ?? 0;
        counter.textContent = `Step ${index + 1} of ${story.length}`;
        start.disabled = back.disabled = index === 0;
        next.disabled = index === last;
        steps.forEach((item, other) => item.setAttribute("aria-current", other === index));
        picture.replaceChildren(heapView(layout, step.heap));
        source.replaceChildren(sourceView(step, finding) ?? sourceView(finding, finding) ?? "");
        source.querySelector(".lines")?.scrollTo(0, scrolled);
        revealCurrentLines(source);
        reveal(list, steps[index]);
    }
    show(last);

    return html("div", { class: "story" },
        html("section", { class: "panel picture" },
            html("div", { class: "controls" }, counter, start, back, next), picture),
        html("section", { class: "panel steps" }, html("h4", {}, "A run that shows it"), list),
        source);
}

function findingView(finding) {
    const advice = finding.notes.length === 0 && remedies[finding.rule];
    return html("article", { class: `finding ${finding.verdict}` },
        html("header", {},
            html("h3", {}, finding.message),
            html("p", {}, html("span", { class: "pill" }, finding.rule),
                finding.in_baseline && html("span", { class: "pill" }, "in the baseline"),
                html("span", { class: "place" }, placeOf(finding))),
            html("ul", {}, finding.notes.map((note) => noteView(note, finding)),
                advice && html("li", {}, advice))),
        finding.story.length > 0 ? storyView(finding) : sourceView(finding, finding));
}

const MEANINGS = {
    proved: "For heaps of every size, no run faults, and each that returns meets the contract.",
    violated: "The function was run on the heap below, and the fault appeared.",
    unknown: "Neither a proof nor a failing run was found.",
    assumed: "The contract is taken on trust, and the proofs of its callers rest on it.",
};

function restsOnAssumptions(item) {
    return item.verdict === "proved" && item.assumptions.length > 0;
}

function meaningOf(result) {
    if (restsOnAssumptions(result)) return `${MEANINGS.proved} This rests on the assumptions below.`;
    if (result.findings[0]?.rule === "assumption")
        return "It is proved only on assumptions that --strict does not accept.";
    return MEANINGS[result.verdict];
}

function functionView(result) {
    return [
        html("header", { class: "title" },
            html("h2", {}, result.name), badge(result.verdict),
            html("span", { class: "place" }, placeOf(result))),
        html("p", { class: "faint" }, meaningOf(result)),
        result.findings.map(findingView),
        result.assumptions.length > 0 &&
            remarks("Assumptions", result.assumptions.map(assumptionView)),
        result.notes !== undefined && remarks("Notes", result.notes.map((note) =>
            html("p", {}, note.message, " ", html("span", { class: "place" }, placeOf(note))))),
        invariantsView(result.invariants),
        result.findings.length === 0 && sourceView(result),
    ];
}

function errorView(error) {
    return [
        html("header", { class: "title" }, html("h2", {}, placeOf(error) || "heapcheck"), badge("error")),
        html("p", { class: "faint" }, "Whatever this error affects was not checked."),
        html("article", { class: "finding error" },
            html("header", {}, html("h3", {}, error.message)), sourceView(error, error)),
    ];
}
