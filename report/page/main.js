// The frame of the page: the summary, the filters and the list to choose from. The choice is kept
// in the address, so that it can be sent to somebody.

const VERDICTS = ["error", "violated", "unknown", "assumed", "proved"];
const LISTED_AT_ONCE = 500;

const counts = { ...report.summary, error: report.errors.length };
const filter = { verdict: null, words: [], rule: "", onlyNew: false };

// What can be chosen, worst first.
const items = [
    ...report.errors.map((error, index) => ({
        ...error, id: `error-${index + 1}`, name: error.message, verdict: "error", findings: [],
        view: () => errorView(error),
    })),
    ...report.functions.map((result) => ({
        ...result, id: encodeURIComponent(`${result.file}:${result.name}`),
        view: () => functionView(result),
    })),
].sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));

const list = html("nav", { "aria-label": "Functions" }), detail = html("main");
let chosen = null;

function passes(item) {
    const text = [item.name, item.file, ...item.findings.map((finding) => finding.message),
        ...(item.assumptions ?? []).map(({ kind, message }) => `${kind} ${message}`)]
        .join("\n").toLowerCase();
    return (!filter.verdict || item.verdict === filter.verdict) &&
        (!filter.rule || item.findings.some(({ rule }) => rule === filter.rule)) &&
        (!filter.onlyNew || item.findings.some((finding) => !finding.in_baseline)) &&
        filter.words.every((word) => text.includes(word));
}

function choose(item) {
    chosen = item;
    for (const link of list.querySelectorAll("a"))
        link.setAttribute("aria-current", link.hash === `#${item?.id}`);
    detail.replaceChildren(html("div", {}, item?.view()));
    detail.scrollTop = 0;
    revealCurrentLines(detail);
}

function rowOf(item) {
    return html("a", { class: item.verdict, href: `#${item.id}`, title: item.verdict,
        click: () => choose(item) },
    html("span", { class: "name" }, item.name),
    item.findings.length > 0 && html("span", { class: "pill" }, item.findings[0].rule),
    restsOnAssumptions(item) &&
        html("span", { class: "pill" }, counted(item.assumptions.length, "assumption")),
    html("span", { class: "place" }, placeOf(item)));
}

function showList(limit = LISTED_AT_ONCE) {
    const shown = items.filter(passes);
    list.replaceChildren(html("div", {}, shown.slice(0, limit).map(rowOf),
        shown.length > limit && html("button", { click: () => showList(Infinity) },
            `Show ${shown.length - limit} more`),
        shown.length === 0 && items.length > 0 && html("p", { class: "faint" }, "Nothing matches.")));
    choose(shown.includes(chosen) ? chosen : shown[0]);
}

function setFilter(changes) {
    Object.assign(filter, changes);
    for (const tile of document.querySelectorAll(".tile"))
        tile.setAttribute("aria-pressed", tile.classList.contains(filter.verdict));
    showList();
}

function headline() {
    const all = counted(report.functions.length, "function");
    if (counts.violated) return `${counts.violated} of ${all} can fail`;
    if (counts.error) return "The run is incomplete";
    if (counts.unknown) return `${counts.unknown} of ${all} could not be decided`;
    const resting = counts.proved_with_assumptions;
    if (resting) return `${counts.proved} of ${all} proved, ${resting} of them on assumptions`;
    if (counts.proved) return `${counts.proved} of ${all} proved`;
    return "Nothing was checked";
}

function summaryView() {
    const tile = (verdict) => html("button", {
        class: `tile ${verdict}`, "aria-pressed": "false", disabled: counts[verdict] === 0,
        click: () => setFilter({ verdict: filter.verdict === verdict ? null : verdict }),
    }, html("b", {}, counts[verdict]), verdict === "error" && counts.error > 1 ? "errors" : verdict);
    return html("header", { class: "summary" },
        html("div", {}, html("p", { class: "brand" }, `heapcheck ${version}`),
            html("h1", {}, headline())),
        html("div", { class: "tiles" },
            VERDICTS.filter((verdict) => verdict !== "error" || counts.error).map(tile)),
        html("div", { class: "shares" }, VERDICTS.map((verdict) =>
            html("span", { class: verdict, style: `flex-grow: ${counts[verdict]}` }))));
}

function filtersView() {
    const rules = new Set(items.flatMap((item) => item.findings.map(({ rule }) => rule)));
    const search = ({ target }) => setFilter({ words: target.value.toLowerCase().split(/\s+/) });
    return html("div", { class: "filters" },
        html("input", { type: "search", placeholder: "Function, file or message",
            "aria-label": "Search", input: search }),
        rules.size > 0 && html("select",
            { "aria-label": "Rule", change: ({ target }) => setFilter({ rule: target.value }) },
            html("option", { value: "" }, "All rules"),
            [...rules].sort().map((rule) => html("option", {}, rule))),
        counts.in_baseline > 0 && html("label", {},
            html("input", { type: "checkbox",
                change: ({ target }) => setFilter({ onlyNew: target.checked }) }),
            "Only findings that the baseline lacks"));
}

function stepByKey(event) {
    const button = { ArrowLeft: ".back", ArrowRight: ".next" }[event.key];
    if (!button || event.altKey || event.metaKey || event.target.matches("input, select")) return;
    (event.target.closest(".story") ?? detail).querySelector(button)?.click();
}

const addressed = () => items.find((item) => `#${item.id}` === location.hash);

document.title = `heapcheck: ${headline()}`;
document.body.replaceChildren(
    arrowTips(), summaryView(), html("aside", {}, filtersView(), list), detail);
document.body.className = "drawn";
document.addEventListener("keydown", stepByKey);
window.addEventListener("hashchange", () => choose(addressed() ?? chosen));
chosen = addressed();
showList();
