// Steps through a witness. Position 0 is the initial state, and position n the
// state after n steps.
"use strict";

class Stepper {
  constructor(root) {
    this.root = root;
    Object.assign(this, JSON.parse(root.querySelector("script").textContent));
    this.steps = this.witness.steps;
    this.cycleStart = this.steps.length - (this.witness.cycle ?? 0);
    this.threadName = (thread) => this.witness.threads?.[thread] || `T${thread}`;
    this.part("heap-pane").hidden = ![this.witness.start, ...this.steps.map((s) => s.after)].some((s) => s?.heap?.length);
    this.part("trace-pane").hidden = !this.trace.length;
    this.drawTrack();
    bindKeys(root, {
      Home: () => this.show(0),
      End: () => this.show(this.steps.length),
      ArrowLeft: () => this.show(Math.max(this.position - 1, 0)),
      // After the last step of a cycle comes its first.
      ArrowRight: () => this.show(this.position < this.steps.length ? this.position + 1 : Math.min(this.cycleStart + 1, this.steps.length)),
    });
    this.show(0);
  }

  part(name) { return this.root.querySelector("." + name); }

  // A panic leaves no state, so the last one before it stands.
  stateAt(position) {
    return this.steps.slice(0, position).findLast((s) => s.after)?.after ?? this.witness.start ?? {};
  }

  // placeSteps gives each position an x, with room for the label of each call.
  placeSteps(left) {
    const gap = Math.min(Math.max((this.root.clientWidth - left - 260) / (this.steps.length + 1), 24), 64);
    const xs = [left], labelEnd = new Map();
    this.steps.forEach((step, i) => {
      const bar = this.bars.find((b) => b.first === i);
      const x = Math.max(xs[i] + gap, bar ? labelEnd.get(step.thread) ?? 0 : 0);
      if (bar) labelEnd.set(step.thread, x + bar.label.length * 7 + 10);
      xs.push(x);
    });
    return { xs, right: Math.max(xs.at(-1) + 60, ...labelEnd.values()) };
  }

  drawTrack() {
    const threads = [...new Set(this.steps.map((s) => s.thread))].sort((a, b) => a - b);
    const names = threads.map((t) => shorten(this.threadName(t), 16));
    const left = 14, top = this.witness.cycle ? 22 : 6;
    const { xs, right } = this.placeSteps(left);
    const laneY = (thread) => top + threads.indexOf(thread) * 46 + 32;
    const height = top + threads.length * 46 + 8;
    const svg = shape("svg", { width: right + 12, height });
    if (this.witness.cycle) {
      const x = xs[this.cycleStart + 1] - 14;
      svg.append(shape("rect", { class: "cycle", x, y: 5, width: right + 6 - x, height: height - 8, rx: 8 }),
        shape("text", { class: "repeats", x: x + 30, y: 19 }, "repeats for ever"));
      svg.setAttribute("width", Math.max(right + 12, x + 130));
    }
    const legend = shape("svg", { class: "names", width: Math.max(...names.map((n) => n.length)) * 8 + 12, height });
    threads.forEach((thread, i) => {
      legend.append(shape("text", { x: 0, y: laneY(thread) + 4 }, names[i]));
      svg.append(shape("path", { class: "lane", d: `M0,${laneY(thread)} H${right}` }));
    });
    for (const bar of this.bars) {
      const x = xs[bar.first + 1] - 10, y = laneY(bar.thread) - 10, faulty = bar.faulty ? " faulty" : "";
      const d = bar.last < 0 ? `M${right},${y} H${x} v20 H${right}` : `M${x},${y} H${xs[bar.last + 1] + 10} v20 H${x} z`;
      svg.append(shape("path", { class: "bar" + faulty, d }), shape("text", { class: faulty, x, y: y - 5 }, bar.label));
    }
    this.cursor = shape("rect", { class: "cursor", y: 2, width: 16, height: height - 4, rx: 5 });
    this.marks = this.steps.map((step, i) => {
      const x = xs[i + 1], y = laneY(step.thread), className = this.faulty[i] ? "mark faulty" : "mark";
      return step.observed ? shape("path", { class: className, d: `M${x - 7},${y} l7,-7 l7,7 l-7,7 z` })
        : shape("circle", { class: className, cx: x, cy: y, r: 3.5 });
    });
    svg.append(this.cursor, ...this.marks);
    xs.forEach((x, position) => {
      const hit = shape("rect", { class: "hit", x: x - 12, y: 0, width: 24, height }, shape("title", {}, this.steps[position - 1]?.action ?? "the start"));
      hit.addEventListener("click", () => this.show(position));
      svg.append(hit);
    });
    this.xs = xs;
    this.part("track").append(legend, svg);
  }

  show(position) {
    this.position = position;
    const step = this.steps[position - 1], state = this.stateAt(position), before = this.stateAt(Math.max(position - 1, 0));
    const repeats = position > this.cycleStart ? ", which repeats for ever" : "";
    this.part("position").textContent = step ? `Step ${position} of ${this.steps.length}${repeats}` : `Before step 1 of ${this.steps.length}`;
    this.cursor.setAttribute("x", this.xs[position] - 8);
    this.marks.forEach((mark, i) => mark.classList.toggle("future", i >= position));
    const track = this.part("track");
    track.scrollLeft = Math.min(Math.max(track.scrollLeft, this.xs[position] + 200 - track.clientWidth), this.xs[position] - 80);

    this.showAction(step);
    this.showSource(step, state);
    this.showVariables(state, before);
    this.showSpecification(step);
    this.showHeap(state, before);
  }

  showAction(step) {
    const action = this.part("action"), last = this.position === this.steps.length;
    const faulty = Boolean(this.faulty[this.position - 1]);
    action.classList.toggle("faulty", faulty);
    if (!step) return action.replaceChildren("The initial state.");
    const observation = this.trace[(this.witness.trace ?? []).findIndex((o) => o.step === this.position - 1)];
    action.replaceChildren(
      element("strong", "", `${faulty ? "✗ " : ""}${this.threadName(step.thread)}: ${step.action}`),
      observation ? ` ◆ observed: ${observation}` : "",
      last && this.ending.length ? ` — ${this.ending.join(" ")}` : "");
  }

  // showSource marks the line of the step just taken, and where each thread goes on.
  showSource(step, state) {
    const at = (step ?? this.steps[0]).position, file = at.file ?? "", pane = this.part("source");
    if (file !== this.file) {
      this.file = file;
      const text = this.witness.sources?.[file];
      this.lines = text === undefined ? [] : text.replace(/^\ufeff/, "").trimEnd().split(/\r?\n/).map((line, i) =>
        element("div", "", element("span", "who"), element("span", "number", i + 1), element("span", "text", line)));
      pane.replaceChildren(...this.lines.length ? this.lines : [element("div", "text muted", " This step has no source text.")]);
    }
    this.part("file").textContent = file.split(/[\\/]/).pop() + (step && at.line ? `:${at.line}` : "");
    this.lines.forEach((line, i) => {
      line.className = step && i + 1 === at.line ? "current" : "";
      const next = (state.threads ?? []).filter((t) => t.position.file === file && t.position.line === i + 1);
      line.firstChild.textContent = next.length ? next.map((t) => this.threadName(t.thread)).join(",") + " next" : "";
    });
    const line = this.lines[at.line - 1];
    if (line && (line.offsetTop < pane.scrollTop + 30 || line.offsetTop > pane.scrollTop + pane.clientHeight - 60)) {
      pane.scrollTop = line.offsetTop - pane.clientHeight / 3;
    }
  }

  fill(name, children, otherwise) {
    this.part(name).replaceChildren(...children.length ? children : [element("span", "muted", otherwise)]);
  }

  showVariables(state, before) {
    this.fill("shared", (state.shared ?? []).map((v) => {
      const old = before.shared?.find((b) => b.name === v.name)?.value, changed = old !== undefined && old !== v.value;
      return element("div", changed ? "changed" : "", `${v.name} = ${v.value}${changed ? ` (was ${old})` : ""}`);
    }), "none");
    this.fill("locals", (state.threads ?? []).map((t) => {
      const where = `${t.blocked ? "blocked" : "next"}${t.position.line ? ` at line ${t.position.line}` : ""}`;
      return element("div", "", [`${this.threadName(t.thread)} ${where}`, ...(t.locals ?? []).map((v) => `${v.name} = ${v.value}`)].join(", "));
    }), "no call is pending");
  }

  showSpecification(step) {
    const seen = (this.witness.trace ?? []).filter((o) => o.step < this.position).length;
    const perStep = this.steps.some((s) => s.possible), byTrace = this.witness.spec_states;
    const states = (perStep && step ? step.possible : byTrace?.[seen]) ?? [];
    const chips = (texts) => texts.map((text) => element("span", "chip", text));
    const lost = step && (perStep || byTrace) && !states.length && this.faulty.slice(0, this.position).includes(true);
    this.fill("possible", lost ? [element("span", "none", "✗ none is left")] : chips(states), step || byTrace ? "not followed here" : "its initial state");
    this.fill("observed", chips(this.trace.slice(0, seen)), "nothing");
  }

  // The pane never shrinks, so that the page stays still from step to step.
  showHeap(state, before) {
    const pane = this.part("heap");
    this.fill("heap", state.heap?.length ? [drawHeap(state, before, this.threadName)] : [], "empty");
    pane.style.minHeight = `${pane.offsetHeight}px`;
  }
}

for (const root of document.querySelectorAll(".stepper")) new Stepper(root);
