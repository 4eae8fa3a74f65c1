// Pages are described as plain objects and patched into the document, so that focus, half-typed
// text and CSS transitions survive a redraw. Strings only ever become text nodes or attributes.

const SVG = "http://www.w3.org/2000/svg";
const PROPERTIES = new Set(["value", "checked"]);

export function h(tag, attributes, ...children) {
  const kept = children.flat(Infinity).filter((child) => child || child === 0);
  return { tag, attributes: attributes ?? {}, children: kept };
}

/** Make `parent` hold exactly these children. */
export function patch(parent, ...children) {
  patchChildren(parent, h("", null, children).children);
}

function patchChildren(parent, children) {
  const spare = new Map();
  for (const node of parent.childNodes) {
    if (!spare.has(node.identity)) spare.set(node.identity, []);
    spare.get(node.identity).push(node);
  }
  const nodes = children.map((child) => spare.get(identity(child))?.shift() ?? create(parent, child));
  for (const unused of spare.values()) unused.forEach((node) => node.remove());
  let next = parent.firstChild;
  nodes.forEach((node, index) => {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
    update(node, children[index]);
  });
}

function identity(child) {
  return child.tag ? `${child.tag} ${child.attributes.key ?? ""}` : "#text";
}

function create(parent, child) {
  let node;
  if (!child.tag) node = document.createTextNode("");
  else if (child.tag === "svg" || parent.namespaceURI === SVG) node = document.createElementNS(SVG, child.tag);
  else node = document.createElement(child.tag);
  return Object.assign(node, { identity: identity(child), given: {} });
}

function update(node, child) {
  if (!child.tag) {
    if (node.data !== String(child)) node.data = String(child);
    return;
  }
  if (node.described === child) return;
  node.described = child;
  patchChildren(node, child.children);
  const { key, after, ...attributes } = child.attributes;
  for (const name of Object.keys({ ...node.given, ...attributes })) {
    const stale = PROPERTIES.has(name) && name in attributes && node[name] !== attributes[name];
    if (stale || node.given[name] !== attributes[name]) assign(node, name, attributes[name]);
  }
  node.given = attributes;
  after?.(node);
}

function assign(node, name, value) {
  if (name.startsWith("on")) node[name] = value ?? null;
  else if (PROPERTIES.has(name)) node[name] = value ?? "";
  else if (name === "style") {
    for (const old of Object.keys(node.given.style ?? {})) if (!value?.[old]) node.style[old] = "";
    Object.assign(node.style, value);
  } else if (value == null || (value === false && !name.startsWith("aria-"))) node.removeAttribute(name);
  else node.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : value);
}

/** A class attribute from names, leaving out the false ones. */
export function classes(...names) {
  return names.filter(Boolean).join(" ");
}

/** For the `after` attribute: keep a log at its last line, unless the reader has scrolled away. */
export function followEnd(node) {
  if (!node.onscroll) {
    node.following = true;
    node.onscroll = () => {
      const atEnd = node.scrollHeight - node.scrollTop - node.clientHeight < 24;
      node.following = atEnd || (node.following && node.scrollTop >= node.followedTo);
    };
  }
  if (!node.following) return;
  node.scrollTop = node.scrollHeight;
  node.followedTo = node.scrollTop;
}
