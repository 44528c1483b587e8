// Shows a whole recorded history on a canvas. Time is counted in events. A frame
// costs at most one search for each pixel of each visible lane, however long the
// history is.
"use strict";

const laneHeight = 26, gutter = 84, fewestEvents = 8;

async function unpackHistory(text) {
  const packed = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(packed.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = packed.charCodeAt(i);
  const h = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  for (const column of [h.start, h.line, h.rank]) {
    for (let i = 1; i < column.length; i++) column[i] += column[i - 1];
  }
  h.count = h.start.length;
  h.from = h.start[0] - 1;
  h.to = h.start.reduce((most, start, i) => Math.max(most, start + h.length[i]), 0) + 3;
  h.end = h.start.map((start, i) => h.length[i] ? start + h.length[i] : h.to);
  h.core = new Set(h.core);

  // A lane's calls must not overlap, so a thread that goes on after a call with
  // an unknown outcome gets another lane.
  const byThread = h.threads.map(() => []);
  h.thread.forEach((thread, i) => {
    const lanes = byThread[thread];
    if (!lanes.length || h.end[lanes.at(-1).calls.at(-1)] > h.start[i]) lanes.push({ name: h.threads[thread], calls: [] });
    lanes.at(-1).calls.push(i);
  });
  h.lanes = byThread.flat().sort((a, b) => collator.compare(a.name, b.name));
  h.laneOf = [];
  h.lanes.forEach((lane, n) => lane.calls.forEach((i) => h.laneOf[i] = n));

  // A call can take effect once it, and all before it in its part, have started.
  h.previous = [];
  h.effect = [];
  const latest = new Map();
  for (const i of [...h.rank.keys()].filter((i) => h.rank[i]).sort((a, b) => h.rank[a] - h.rank[b])) {
    const previous = h.previous[i] = latest.get(h.part[i]);
    const after = Math.max(h.start[i], h.effect[previous] ?? 0);
    h.effect[i] = after + (Math.floor(after) + 0.95 - after) * 0.4;
    latest.set(h.part[i], i);
  }
  return h;
}

const collator = new Intl.Collator("en", { numeric: true });

class Recording {
  constructor(root, history) {
    this.root = root;
    this.h = history;
    this.scroller = root.querySelector(".lanes");
    this.canvas = this.scroller.querySelector("canvas");
    this.overview = root.querySelector(".overview");
    this.canvas.parentElement.style.height = `${history.lanes.length * laneHeight}px`;
    this.canvas.style.height = `${this.scroller.clientHeight}px`;
    bindKeys(root, {
      "+": () => this.zoom(1 / 2), "=": () => this.zoom(1 / 2), "-": () => this.zoom(2),
      0: () => this.look(history.from, Infinity),
      f: () => history.culprit >= 0 && this.jumpToFailure(),
      ArrowLeft: () => this.select(this.selected - 1), ArrowRight: () => this.select(this.selected + 1),
      Home: () => this.select(0), End: () => this.select(history.count - 1),
    });
    this.listen();
    this.readColors();
    this.selected = 0;
    this.look(history.from, this.readableSpan());
    if (history.culprit >= 0) this.jumpToFailure();
    this.describe(this.selected);
  }

  // readableSpan is a number of events at which most bars can hold their text.
  readableSpan() {
    const lengths = this.h.length.filter(Boolean).slice(0, 2000).sort((a, b) => a - b);
    return Math.max(lengths[lengths.length >> 1] ?? 1, 2) * 8;
  }

  listen() {
    const canvas = this.canvas;
    let drag = null;
    canvas.addEventListener("pointerdown", (e) => {
      drag = { x: e.clientX, from: this.from, moved: false };
      canvas.setPointerCapture(e.pointerId);
    });
    canvas.addEventListener("pointermove", (e) => {
      if (!drag) return this.hover(this.callAt(e.offsetX, e.offsetY));
      drag.moved ||= Math.abs(e.clientX - drag.x) > 3;
      this.look(drag.from - (e.clientX - drag.x) / this.scale(), this.span);
    });
    canvas.addEventListener("pointerup", (e) => {
      const call = this.callAt(e.offsetX, e.offsetY);
      if (drag && !drag.moved && call !== undefined) this.select(call);
    });
    canvas.addEventListener("lostpointercapture", () => drag = null);
    canvas.addEventListener("pointerleave", () => this.hover(undefined));
    canvas.addEventListener("wheel", (e) => {
      if (e.ctrlKey || e.metaKey) this.zoom(Math.exp(Math.max(-50, Math.min(e.deltaY, 50)) / 100), this.timeAt(e.offsetX));
      else if (Math.abs(e.deltaX) > Math.abs(e.deltaY)) this.look(this.from + e.deltaX / this.scale(), this.span);
      else return;
      e.preventDefault();
    }, { passive: false });
    this.overview.addEventListener("click", (e) =>
      this.look(this.h.from + e.offsetX / this.overview.clientWidth * (this.h.to - this.h.from) - this.span / 2, this.span));
    this.scroller.addEventListener("scroll", () => this.draw());
    addEventListener("resize", () => this.draw());
    addEventListener("themechange", () => { this.readColors(); this.draw(); });
  }

  // A canvas cannot use CSS variables, so an element resolves them.
  readColors() {
    this.colors = {};
    for (const name of ["paper", "band", "rule", "muted", "ink", "accent", "accent-tint", "good", "bad", "bad-tint", "unsure", "unsure-tint"]) {
      this.overview.style.color = `var(--${name})`;
      this.colors[name] = getComputedStyle(this.overview).color;
    }
  }

  scale() { return (this.canvas.clientWidth - gutter) / this.span; }
  timeAt(x) { return this.from + (x - gutter) / this.scale(); }

  look(from, span) {
    const h = this.h;
    this.span = Math.min(Math.max(span, fewestEvents), h.to - h.from);
    this.from = Math.min(Math.max(from, h.from), h.to - this.span);
    const number = (n) => Math.max(Math.round(n), 1).toLocaleString("en");
    this.root.querySelector(".position").textContent = `Events ${number(this.from + 1)} to ${number(this.from + this.span - 2)}`;
    this.draw();
  }

  zoom(factor, around) {
    const selected = (this.h.start[this.selected] + this.h.end[this.selected]) / 2;
    around ??= selected > this.from && selected < this.from + this.span ? selected : this.from + this.span / 2;
    const span = Math.max(this.span * factor, fewestEvents);
    this.look(around - (around - this.from) * span / this.span, span);
  }

  jumpToFailure() {
    // The view widens, within reason, to take in the calls that prove the failure.
    const end = this.h.end[this.h.culprit], readable = this.readableSpan();
    const proof = [...this.h.core].reduce((most, i) => Math.max(most, end - this.h.start[i]), 0) / 0.75;
    const span = proof < readable * 4 ? Math.max(proof, readable) : readable;
    this.look(end - span * 0.8, span);
    this.select(this.h.culprit, this.h.end[this.h.culprit]);
  }

  select(call, time) {
    const i = this.selected = Math.min(Math.max(call, 0), this.h.count - 1);
    const y = this.h.laneOf[i] * laneHeight, scroller = this.scroller;
    if (y < scroller.scrollTop || y + laneHeight > scroller.scrollTop + scroller.clientHeight) scroller.scrollTop = y - scroller.clientHeight / 2;
    time ??= this.h.start[i];
    this.hovered = undefined;
    this.look(time < this.from || time > this.from + this.span * 0.9 ? time - this.span / 2 : this.from, this.span);
    this.describe(i);
  }

  hover(call) {
    if (call === this.hovered) return;
    this.hovered = call;
    this.describe(call ?? this.selected);
    this.draw();
  }

  // firstEndingAfter returns the place in a lane of the first call that is not over by then.
  firstEndingAfter(calls, time) {
    let low = 0, high = calls.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.h.end[calls[middle]] < time) low = middle + 1; else high = middle;
    }
    return low;
  }

  callAt(x, y) {
    const calls = this.h.lanes[Math.floor((y + this.scroller.scrollTop) / laneHeight)]?.calls ?? [];
    const i = calls[this.firstEndingAfter(calls, this.timeAt(x - 1))];
    return x >= gutter && this.h.start[i] <= this.timeAt(x + 1) ? i : undefined;
  }

  label(i) {
    const h = this.h, sign = i === h.culprit ? "✗ " : h.core.has(i) ? "● " : "";
    return sign + h.call[i] + (h.output[i] ? ` → ${h.output[i]}` : "");
  }

  describe(i) {
    const h = this.h, previous = h.previous[i];
    const effect = i === h.culprit ? "nowhere: no order of the calls explains this return"
      : h.rank[i] ? `as number ${h.rank[i].toLocaleString("en")} of the linearization`
      : h.culprit >= 0 ? "not known: it is outside the part of the history that is explained" : "not in this linearization";
    const rows = [
      ["Call", this.label(i) + (h.length[i] ? "" : " (outcome unknown)")],
      ["Made by", h.threads[h.thread[i]] + (h.line[i] ? `, at line ${h.line[i]}` : "")],
      ["Key", h.part[i]],
      ["Takes effect", effect],
      ["State before", h.state[previous]],
      ["State after", h.state[i]],
    ];
    this.root.querySelector(".details").replaceChildren(
      ...rows.filter(([, text]) => text).flatMap(([name, text]) => [element("dt", "", name), element("dd", "", text)]));
  }

  // context clears a canvas and matches it to the screen's pixels.
  context(canvas) {
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    const c = canvas.getContext("2d");
    c.scale(devicePixelRatio, devicePixelRatio);
    c.textBaseline = "middle";
    return c;
  }

  draw() {
    const c = this.context(this.canvas), h = this.h, width = this.canvas.clientWidth, top = this.scroller.scrollTop;
    const scale = this.scale(), laneY = (n) => n * laneHeight - top;
    const first = Math.floor(top / laneHeight), last = Math.min(h.lanes.length, Math.ceil((top + this.canvas.clientHeight) / laneHeight));
    const prominent = new Set([...h.core, h.culprit, this.selected, this.hovered]);
    for (let n = first; n < last; n++) {
      const calls = h.lanes[n].calls;
      c.fillStyle = this.colors[n % 2 ? "band" : "paper"];
      c.fillRect(0, laneY(n), width, laneHeight);
      for (let k = this.firstEndingAfter(calls, this.from); k < calls.length && h.start[calls[k]] < this.from + this.span;) {
        const i = calls[k];
        if (!prominent.has(i)) this.drawCall(c, i, laneY(n), scale, false);
        k = Math.max(k + 1, this.firstEndingAfter(calls, h.end[i] + 2 / scale));
      }
    }
    // However far out the view is, the calls that matter are not skipped.
    if (h.culprit >= 0) {
      c.fillStyle = this.colors.bad;
      c.fillRect(gutter + (h.end[h.culprit] - this.from) * scale, 0, 1, this.canvas.clientHeight);
    }
    for (const i of prominent) {
      if (h.laneOf[i] >= first && h.laneOf[i] < last && h.end[i] >= this.from && h.start[i] < this.from + this.span) this.drawCall(c, i, laneY(h.laneOf[i]), scale, true);
    }
    c.font = "bold 12px Helvetica, Arial, sans-serif";
    for (let n = first; n < last; n++) {
      c.fillStyle = this.colors[n % 2 ? "band" : "paper"];
      c.fillRect(0, laneY(n), gutter, laneHeight);
      c.fillStyle = this.colors.ink;
      c.fillText(shorten(h.lanes[n].name, 12), 4, laneY(n) + laneHeight / 2, gutter - 8);
    }
    this.drawOverview();
  }

  drawCall(c, i, y, scale, prominent) {
    const h = this.h, xOf = (time) => Math.min(Math.max(gutter + (time - this.from) * scale, gutter - 4), this.canvas.clientWidth + 4);
    const tone = i === h.culprit ? "bad" : h.core.has(i) ? "unsure" : "accent";
    // A bar grows to the left to hold its sign, so that it still ends at its return.
    const width = Math.max(xOf(h.end[i]) - xOf(h.start[i]), tone !== "accent" ? 16 : prominent ? 4 : 1);
    const x = xOf(h.end[i]) - width, top = y + 3, height = laneHeight - 6;
    const focus = this.hovered ?? this.selected;
    c.globalAlpha = prominent || h.part[i] === h.part[focus] ? 1 : 0.4;
    c.fillStyle = this.colors[width < 4 ? tone : tone + "-tint"];
    c.fillRect(x, top, width, height);
    if (width >= 4) {
      c.strokeStyle = this.colors[i === focus && tone === "accent" ? "ink" : tone];
      c.lineWidth = i === focus || tone !== "accent" ? 2.5 : 1;
      c.setLineDash(h.length[i] ? [] : [5, 3]);
      c.strokeRect(x, top, width, height);
    }
    if (width >= 16) {
      c.fillStyle = this.colors.good;
      if (h.effect[i] > this.from && h.effect[i] < h.end[i]) c.fillRect(xOf(h.effect[i]) - 1, top + height - 4, 3, 7);
      c.font = `${tone === "accent" ? "" : "bold "}12px Helvetica, Arial, sans-serif`;
      c.fillStyle = this.colors[tone === "bad" ? "bad" : "ink"];
      this.drawLabel(c, i, Math.max(x, gutter), x + width, top + height / 2, xOf);
    }
    c.globalAlpha = 1;
  }

  // A label that does not fit in its bar goes after it if the lane is free there, and is cut short if not.
  drawLabel(c, i, left, right, y, xOf) {
    const h = this.h, label = this.label(i), needed = c.measureText(label).width, room = right - left - 6;
    if (needed <= room) return c.fillText(label, left + 4, y);
    const calls = h.lanes[h.laneOf[i]].calls, next = calls[this.firstEndingAfter(calls, h.end[i] + 1)];
    if (right + needed + 22 < xOf(h.start[next] ?? Infinity)) return c.fillText(label, right + 5, y);
    const length = Math.floor(label.length * room / needed);
    if (length > 2) c.fillText(shorten(label, length), left + 4, y, room);
    else if (i === h.culprit || h.core.has(i)) c.fillText(label[0], left + 3, y);
  }

  drawOverview() {
    const c = this.context(this.overview), h = this.h, width = this.overview.clientWidth;
    const xOf = (time) => (time - h.from) / (h.to - h.from) * (width - 4);
    c.fillStyle = this.colors.band;
    c.fillRect(0, 0, width, 18);
    c.fillStyle = this.colors.accent;
    c.fillRect(xOf(this.from), 13, Math.max(xOf(this.from + this.span) - xOf(this.from), 4), 5);
    c.font = "bold 12px Helvetica, Arial, sans-serif";
    c.textAlign = "center";
    for (const i of new Set([...h.core, h.culprit])) {
      c.fillStyle = this.colors[i === h.culprit ? "bad" : "unsure"];
      if (i >= 0) c.fillText(i === h.culprit ? "✗" : "•", Math.min(Math.max(xOf(h.length[i] ? h.end[i] : h.start[i]), 6), width - 6), 7);
    }
  }
}

{
  const root = document.getElementById("recording");
  unpackHistory(root.querySelector("[data-history]").dataset.history).then((history) => {
    new Recording(root, history);
    root.classList.add("ready");
  }, (error) => root.replaceChildren(`This browser cannot show the history: ${error}`));
}
