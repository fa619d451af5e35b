// The page's scripts are joined into one module, this one first.
//
// Every node is made here, and strings only ever become text nodes or attribute values. No script
// parses markup, so nothing in a user's names or source can become any.

const { version, report, sources, remedies } = JSON.parse(
    document.getElementById("data").textContent);

// An attribute whose value is a function is an event handler. False and null are left out, of the
// attributes and of the children.
function filled(node, attributes, children) {
    const present = (value) => value !== false && value !== null && value !== undefined;
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === "function") node.addEventListener(name, value);
        else if (present(value)) node.setAttribute(name, value);
    }
    for (const child of children.flat(Infinity)) if (present(child)) node.append(child);
    return node;
}

function html(tag, attributes = {}, ...children) {
    return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
    return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function classes(...names) {
    return names.filter(Boolean).join(" ");
}

function counted(count, noun) {
    return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function placeOf({ file, line }) {
    return line ? `${file}:${line}` : file;
}

// Scrolls the box alone, where scrollIntoView would move the whole page too.
function reveal(box, child) {
    const outer = box.getBoundingClientRect(), inner = child.getBoundingClientRect();
    if (inner.top < outer.top + inner.height || inner.bottom > outer.bottom)
        box.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
}
