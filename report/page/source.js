// Users' source, with line numbers and a light colouring of C and of contracts.

const KEYWORDS = "break|case|const|continue|default|do|else|enum|extern|for|goto|if|inline|" +
    "return|sizeof|static|struct|switch|typedef|union|volatile|while|NULL";
const TYPES = "bool|char|double|float|int|long|short|signed|size_t|unsigned|void";
const TOKEN = new RegExp([
    String.raw`(?<contract>/\*@[^]*?(?:\*/|$)|//@.*)`,
    String.raw`(?<comment>/\*[^]*?(?:\*/|$)|//.*)`,
    String.raw`(?<literal>"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\b\d\w*)`,
    String.raw`(?<keyword>\b(?:${KEYWORDS})\b|#[ \t]*\w+)`,
    String.raw`(?<type>\b(?:${TYPES})\b)`,
].join("|"), "g");

// For each line, its pieces: strings and coloured spans.
function colouredLines(lines) {
    const text = lines.join("\n"), coloured = [[]];
    const add = (piece, kind) => piece.split("\n").forEach((part, index) => {
        if (index > 0) coloured.push([]);
        if (part) coloured.at(-1).push(kind ? html("span", { class: kind }, part) : part);
    });
    let done = 0;
    for (const match of text.matchAll(TOKEN)) {
        add(text.slice(done, match.index));
        add(match[0], Object.keys(match.groups).find((kind) => match.groups[kind]));
        done = match.index + match[0].length;
    }
    add(text.slice(done));
    return coloured;
}

// The stretch of quoted lines around a place, with that line marked as `current` and the line of
// `fault`, if any, as that. Null if the report has no source for it.
function sourceView(place, fault) {
    const quoted = Object.hasOwn(sources, place.file) ? sources[place.file] : {};
    if (!(place.line in quoted)) return null;
    let first = place.line, last = place.line;
    while (first - 1 in quoted && place.line - first < 500) first--;
    while (last + 1 in quoted && last - place.line < 500) last++;
    const lines = Array.from({ length: last - first + 1 }, (_, index) => quoted[first + index]);

    const rows = colouredLines(lines).map((pieces, index) => {
        const line = first + index, atFault = fault?.file === place.file && fault.line === line;
        return html("div",
            { class: classes("line", line === place.line && "current", atFault && "fault") },
            html("span", { class: "number" }, line), html("code", {}, pieces));
    });
    return html("section", { class: "source panel" },
        html("h4", {}, placeOf(place)),
        html("div", { class: "lines", tabindex: 0 }, html("div", {}, rows)));
}

function revealCurrentLines(within) {
    for (const box of within.querySelectorAll(".lines")) reveal(box, box.querySelector(".current"));
}
