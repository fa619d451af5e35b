// Pictures of a heap. The nodes of a story are placed once, on a grid, so that from one step to the
// next only the arrows move. A list runs from left to right, and each further branch or list starts
// a new row. Arrows keep to the gaps of the grid and so never cross a node.

const CHARACTER = 7.3, FIELD = 21, TITLE = 25, TAG = 22, GUTTER = 58, LANES = 40, MARGIN = 16;

const isNode = (target) => Number.isInteger(target);

function gridCells(heaps) {
    const cells = new Map();
    let rows = 0;
    const place = (heap, index, column, row) => {
        cells.set(index, { column, row });
        let first = true;
        for (const { target } of heap.nodes[index].links) {
            if (!isNode(target) || cells.has(target)) continue;
            place(heap, target, column + 1, first ? row : rows++);
            first = false;
        }
    };
    for (const heap of heaps) {
        const linked = new Set(heap.nodes.flatMap((node) => node.links.map((link) => link.target)));
        const all = [...heap.variables.map(({ target }) => target).filter(isNode),
            ...heap.nodes.keys()];
        for (const index of [...all.filter((index) => !linked.has(index)), ...all])
            if (!cells.has(index)) place(heap, index, 0, rows++);
    }
    return cells;
}

// What a field shows beside its name, where the arrow does not say it all.
function valueOf({ target, inner }) {
    return target === null ? "NULL" : !isNode(target) ? "invalid" : inner ? `.${inner}` : "";
}

function dataOf(node) {
    return node.data ? node.data.split(/,\s*/) : [];
}

function charactersAcross(node) {
    return Math.max(node.name.length + 2 + Math.max(node.type?.length ?? 0, "freed".length),
        ...dataOf(node).map((field) => field.length),
        ...node.links.map((link) => link.name.length + 2 + valueOf(link).length));
}

const tagText = ({ name, inner }) => inner ? `${name} \u2192 .${inner}` : name;
const tagWidth = (variable) => tagText(variable).length * CHARACTER + 14;

// The variables that point at a node, set in lines above it; line 0 is the nearest.
function tagsOf(heap, index, width) {
    let x = 0, line = 0;
    return heap.variables.filter(({ target }) => target === index).map((variable) => {
        if (x > 0 && x + tagWidth(variable) > width) [x, line] = [0, line + 1];
        const tag = { variable, x, line };
        x += tagWidth(variable) + 4;
        return tag;
    });
}

const heightOf = (node) => TITLE + FIELD * (node.links.length + dataOf(node).length) + 4;

function layOut(heaps) {
    const cells = gridCells(heaps);
    const width = Math.max(96, ...heaps.flatMap((heap) => [
        ...heap.nodes.map((node) => charactersAcross(node) * CHARACTER + 20),
        ...heap.variables.filter(({ target }) => isNode(target)).map(tagWidth)]));
    const rows = [];
    for (const heap of heaps) {
        heap.nodes.forEach((node, index) => {
            const row = rows[cells.get(index).row] ??= { tags: 0, height: 0 };
            row.tags = Math.max(row.tags, ...tagsOf(heap, index, width).map((tag) => tag.line + 1));
            row.height = Math.max(row.height, heightOf(node));
        });
    }
    let bottom = MARGIN, right = 0;
    for (const row of rows) {
        row.y = bottom + (row.tags ? row.tags * TAG + 12 : 0);
        bottom = row.y + row.height + LANES;
    }
    for (const cell of cells.values()) {
        cell.x = MARGIN + cell.column * (width + GUTTER);
        cell.y = rows[cell.row].y;
        right = Math.max(right, cell.x + width + GUTTER);
    }
    return { cells, rows, width, size: [right, bottom] };
}

// An arrow to a neighbouring column goes straight there. Any other goes down the gutter, along a
// lane of its own below the target's row, and up into the target.
function arrowPath(layout, heap, source, field, takeLane) {
    const { target } = heap.nodes[source].links[field];
    const from = layout.cells.get(source), to = layout.cells.get(target);
    const y = from.y + TITLE + FIELD * (field + 0.5) + 2, targetHeight = heightOf(heap.nodes[target]);
    if (Math.abs(to.column - from.column) === 1) {
        const [start, end] = to.x > from.x ? [from.x + layout.width, to.x - 1]
            : [from.x, to.x + layout.width + 1];
        const returned = heap.nodes[target].links[field]?.target === source;
        const level = to.row === from.row && y < to.y + targetHeight && !returned;
        const endY = level ? y : to.y + TITLE / 2, middle = (start + end) / 2;
        return { start: [start, y], path: `M${start},${y} C${middle},${y} ${middle},${endY} ${end},${endY}` };
    }
    const lane = takeLane() % 4, row = layout.rows[to.row];
    const start = from.x + layout.width, gutter = start + 12 + lane * 6;
    const laneY = row.y + row.height + 16 + lane * 6, endX = to.x + layout.width / 2 + lane * 12 - 18;
    const down = Math.sign(laneY - y) * 6, across = Math.sign(endX - gutter) * 6;
    return {
        start: [start, y],
        path: `M${start},${y} H${gutter - 6} q6,0 6,${down} V${laneY - down} ` +
            `q0,${down} ${across},${down} H${endX - across} q${across},0 ${across},-6 ` +
            `V${to.y + targetHeight + 1}`,
    };
}

function arrowsOf(layout, heap) {
    let lanes = 0;
    return heap.nodes.map((node, source) => node.links.map((link, field) => {
        if (!isNode(link.target)) return null;
        const { start, path } = arrowPath(layout, heap, source, field, () => lanes++);
        return svg("g", { class: classes("arrow", link.highlighted && "hot", node.freed && "freed") },
            svg("path", { d: path, "marker-end": `url(#${link.highlighted ? "hot" : "plain"}-tip)` }),
            svg("circle", { cx: start[0], cy: start[1], r: 3 }));
    }));
}

function tagShapes(layout, heap, index) {
    const tags = tagsOf(heap, index, layout.width);
    return [
        tags.length > 0 && svg("path", { class: "stem", d: "M14,-14 V-1", "marker-end": "url(#plain-tip)" }),
        tags.map(({ variable, x, line }) => svg("g", {
            class: classes("tag", variable.highlighted && "hot"),
            transform: `translate(${x},${-10 - TAG * (line + 1)})`,
        },
        svg("rect", { width: tagWidth(variable), height: TAG - 3, rx: 9.5 }),
        svg("text", { x: 7, y: 13.5 }, tagText(variable)))),
    ];
}

function nodeShape(layout, heap, node, index) {
    const { x, y } = layout.cells.get(index), { width } = layout;
    const baseline = (field) => TITLE + FIELD * field + 17;
    return svg("g", { transform: `translate(${x},${y})` },
        svg("g", { class: classes("node", node.freed && "freed", node.highlighted && "hot") },
            svg("rect", { width, height: heightOf(node), rx: 7 }),
            svg("path", { d: `M0,${TITLE} H${width}` }),
            svg("text", { class: "name", x: 10, y: 17 }, node.name),
            svg("text", { class: "kind value", x: width - 10, y: 17 },
                node.freed ? "freed" : node.type),
            node.links.map((link, field) => svg("g", { class: classes("field", link.highlighted && "hot") },
                svg("text", { x: 10, y: baseline(field) }, link.name),
                svg("text", { class: "value", x: width - 10, y: baseline(field) }, valueOf(link)))),
            dataOf(node).map((text, field) =>
                svg("text", { class: "data", x: 10, y: baseline(node.links.length + field) }, text))),
        tagShapes(layout, heap, index));
}

// The arrowheads that all pictures use.
function arrowTips() {
    return svg("svg", { class: "tips", "aria-hidden": true }, ["plain", "hot"].map((kind) =>
        svg("marker", {
            id: `${kind}-tip`, markerUnits: "userSpaceOnUse", markerWidth: 9, markerHeight: 9,
            refX: 8, refY: 4.5, orient: "auto",
        }, svg("path", { d: "M0,0.5 L9,4.5 L0,8.5 z" }))));
}

function heapView(layout, heap) {
    const [width, height] = layout.size;
    const loose = heap.variables.filter(({ target }) => !isNode(target));
    return html("div", { class: "heap" },
        html("div", { class: "canvas" }, layout.cells.size === 0
            ? html("p", { class: "faint" }, "The heap is empty.")
            : svg("svg", {
                viewBox: `0 0 ${width} ${height}`, width, role: "img",
                style: `min-width: ${width * 0.7}px`, "aria-label": heap.text.join("; "),
            }, heap.nodes.map((node, index) => nodeShape(layout, heap, node, index)),
            arrowsOf(layout, heap))),
        html("div", { class: "loose" }, loose.map((variable) =>
            html("span", { class: classes("pill", variable.highlighted && "hot") },
                `${variable.name} = ${valueOf(variable)}`))));
}
