// What every page shares: the theme, the making of elements, and the keyboard.
// Text from a model only ever becomes text nodes.
"use strict";

document.getElementById("theme").addEventListener("click", () => {
  const root = document.documentElement;
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = dark ? "light" : "dark";
  dispatchEvent(new Event("themechange"));
});
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => dispatchEvent(new Event("themechange")));

function element(tag, className, ...children) {
  const e = document.createElement(tag);
  e.className = className;
  e.append(...children);
  return e;
}

function shape(tag, attributes, ...children) {
  const e = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) e.setAttribute(name, value);
  e.append(...children);
  return e;
}

function shorten(text, length) {
  const characters = [...text];
  return characters.length > length ? characters.slice(0, length - 1).join("") + "…" : text;
}

// Each widget's commands, by key. Its buttons name their key in data-key.
const commands = new Map();

function bindKeys(widget, byKey) {
  commands.set(widget, byKey);
  for (const button of widget.querySelectorAll("button[data-key]")) {
    button.addEventListener("click", byKey[button.dataset.key]);
  }
}

// Keys go to the widget with the focus if it can be seen, else to the one most in view.
function activeWidget() {
  const visible = (widget) => {
    const box = widget.getBoundingClientRect();
    return Math.min(box.bottom, innerHeight) - Math.max(box.top, 0);
  };
  const widgets = [...commands.keys()].filter((widget) => visible(widget) > 0);
  return widgets.find((widget) => widget.contains(document.activeElement)) ?? widgets.sort((a, b) => visible(b) - visible(a))[0];
}

addEventListener("keydown", (event) => {
  const command = commands.get(activeWidget())?.[event.key];
  if (!command || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  command();
});
