// Draws a state's heap as boxes and arrows, in columns by distance from the
// shared variables. A thread's pointers are written under what they point to.
"use strict";

const heapRow = 19, heapChar = 7.3, heapGap = 46, heapFields = 12;

function heapBoxes(state, threadName) {
  const boxes = new Map();
  const add = (key, id, all) => {
    const fields = all.slice(0, heapFields).map((f) => ({ ...f, text: shorten(`${f.name}: ${f.value}`, 36) }));
    if (all.length > heapFields) fields.push({ text: `${all.length - heapFields} more`, refs: all.slice(heapFields).flatMap((f) => f.refs ?? []) });
    boxes.set(key, { id, root: key === null, fields, holders: [] });
  };
  const roots = (state.shared ?? []).filter((v) => v.refs?.length);
  if (roots.length) add(null, "shared", roots);
  for (const object of state.heap ?? []) add(object.id, object.id, object.fields ?? []);
  for (const thread of state.threads ?? []) {
    for (const local of thread.locals ?? []) {
      for (const id of local.refs ?? []) boxes.get(id)?.holders.push(`↑ ${threadName(thread.thread)}'s ${local.name}`);
    }
  }
  return boxes;
}

// placeBoxes gives each box a place, and returns the size of the whole.
function placeBoxes(boxes) {
  const targets = (box) => box.fields.flatMap((f) => f.refs ?? []).map((id) => boxes.get(id)).filter(Boolean);
  const columns = [];
  for (const start of boxes.values()) {
    if (start.column !== undefined) continue;
    // What only a thread holds goes just before what it points to, or after all else.
    const next = targets(start).find((box) => box.column > 0);
    start.column = next ? next.column - 1 : columns.length;
    for (const queue = [start]; queue.length;) {
      const box = queue.shift();
      (columns[box.column] ??= []).push(box);
      for (const target of targets(box)) {
        if (target.column !== undefined) continue;
        target.column = box.column + 1;
        queue.push(target);
      }
    }
  }
  let x = 18, height = 0;
  for (const column of columns.filter(Boolean)) {
    const texts = column.flatMap((box) => [box.id, ...box.fields.map((f) => f.text), ...box.holders]);
    const width = Math.max(...texts.map((text) => text.length)) * heapChar + 22;
    let y = 20;
    for (const box of column) {
      Object.assign(box, { x, y, width, height: (box.fields.length + 1) * heapRow });
      y += box.height + box.holders.length * heapRow + 24;
    }
    x += width + heapGap;
    height = Math.max(height, y - 16);
  }
  return { width: x, height };
}

// pointerPath curves to a neighbour, and otherwise passes above the target's row.
function pointerPath(from, y, to) {
  const x = from.x + from.width - 7, endX = to.x - 7, endY = to.y + heapRow / 2;
  if (to.column === from.column + 1) return `M${x},${y} C${x + 28},${y} ${endX - 22},${endY} ${endX},${endY}`;
  return `M${x},${y} h20 V${to.y - 10} H${endX - 8} V${endY} H${endX}`;
}

function drawHeap(state, before, threadName) {
  const boxes = heapBoxes(state, threadName), old = heapBoxes(before, threadName);
  const svg = shape("svg", { ...placeBoxes(boxes), role: "img", "aria-label": "The heap" });
  const pointers = shape("g", {});
  for (const [key, box] of boxes) {
    const line = (row, className, text) => shape("text", { x: box.x + 7, y: box.y + (row + 1) * heapRow - 5, class: className }, text);
    const { x, y, width, height } = box;
    const group = shape("g", { class: box.root ? "root" : "object" },
      shape("rect", { x, y, width, height }), shape("rect", { x, y, width, height: heapRow, class: "head" }), line(0, "id", box.id));
    box.fields.forEach((field, i) => {
      const changed = old.get(key)?.fields.find((f) => f.name === field.name)?.text !== field.text;
      group.append(line(i + 1, changed ? "changed" : "", field.text));
      for (const to of (field.refs ?? []).map((id) => boxes.get(id)).filter(Boolean)) {
        const fromY = y + (i + 1.5) * heapRow;
        pointers.append(
          shape("path", { class: "pointer", d: pointerPath(box, fromY, to) }),
          shape("circle", { class: "tip", cx: x + width - 7, cy: fromY, r: 2.5 }),
          shape("path", { class: "tip", d: `M${to.x},${to.y + heapRow / 2} l-8,-4 v8 z` }));
      }
    });
    box.holders.forEach((holder, i) => group.append(line(box.fields.length + 1 + i, "holder", holder)));
    svg.append(group);
  }
  svg.append(pointers);
  return svg;
}
