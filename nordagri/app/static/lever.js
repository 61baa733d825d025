// One lever: its slider and box, the year of that value, and any earlier steps of a path.
"use strict";

class Lever {
  // `onMove(isSettled)` is called whenever the user changes it.
  constructor(row, settings, onMove) {
    Object.assign(this, { row, settings, name: row.dataset.name });
    this.box = row.querySelector(".value");
    this.slider = row.querySelector("[type=range]");
    this.year = row.querySelector(".last .year");
    this.steps = row.querySelector(".steps");
    [this.low, this.high] = [Number(this.slider.min), Number(this.slider.max)];
    this.neutral = "neutral" in row.dataset ? Number(row.dataset.neutral) : null;

    this.slider.addEventListener("input", () => {
      this.write(this.box, Number(this.slider.value));
      this.draw();
      onMove(false);
    });
    row.addEventListener("change", () => {
      // Writing it again shows how it was read.
      if (this.isValid) this.position = this.typed;
      this.draw();
      onMove(true);
    });
    row.addEventListener("input", (event) => event.target.matches(".value, .early") && this.fit(event.target));
    row.addEventListener("click", (event) => {
      const button = event.target.closest("button");
      if (!button) return;
      if (button.matches(".reset")) this.position = null;
      else if (button.matches(".add")) this.addEarlierStep();
      else button.closest(".step").remove();
      if (!button.matches(".add")) this.slider.focus();
      this.draw();
      onMove(true);
    });
  }

  fits = (value) => this.low <= value && value <= this.high;

  read(box) {
    if (box === this.box && !box.value.trim()) return this.neutral;
    const unit = this.row.dataset.unit;
    const text = box.value.trim();
    return readNumber(unit && text.endsWith(unit) ? text.slice(0, -unit.length) : text, this.settings.marks, this.fits);
  }

  write(box, value) {
    box.value = value === null ? "" : writeNumber(value, this.settings.marks);
    this.fit(box);
  }

  fit(box) {
    const ends = [this.low, this.high].map((end) => writeNumber(end, this.settings.marks).length);
    box.style.setProperty("--letters", Math.max(4, box.value.length, ...ends));
  }

  // Each step's boxes, the slider's last.
  get points() {
    const early = [...(this.steps?.children ?? [])];
    return [...early.map((step) => [...step.querySelectorAll("input")]), [this.box, this.year]];
  }

  get faults() {
    const found = [];
    let before = 0;
    for (const [box, year] of this.points) {
      const value = this.read(box);
      if (value !== null && value !== this.neutral && !this.fits(value)) found.push(box);
      if (year && !(/^\d{4}$/.test(year.value.trim()) && Number(year.value) > before)) found.push(year);
      before = Number(year?.value) || before;
    }
    return found;
  }

  get isValid() {
    return !this.faults.length;
  }

  // What the boxes say: a number, or a path by year. A lever that is off has null.
  get typed() {
    const [value, points] = [this.read(this.box), this.points];
    const isPlain = points.length === 1 && (!this.year || this.year.value === this.year.defaultValue);
    if (value === null || isPlain) return value;
    return Object.fromEntries(points.map(([box, year]) => [Number(year.value), this.read(box)]));
  }

  // The same, but null wherever the lever changes nothing.
  get position() {
    return this.points.every(([box]) => this.read(box) === this.neutral) ? null : this.typed;
  }

  set position(given) {
    const isPath = given !== null && typeof given === "object";
    const points = isPath ? Object.entries(given) : [[this.year?.defaultValue, given ?? this.neutral]];
    const [year, value] = points.pop();
    this.write(this.box, value);
    if (this.year) {
      this.year.value = year;
      // The rows that are there stay, so that the one being typed in keeps the focus.
      while (this.steps.children.length > points.length) this.steps.lastChild.remove();
      while (this.steps.children.length < points.length) this.steps.append(this.newStep());
      points.forEach(([when, amount], place) => {
        const [box, yearBox] = this.points[place];
        yearBox.value = when;
        this.write(box, amount);
      });
    }
    this.draw();
  }

  newStep() {
    return this.row.querySelector("template").content.firstElementChild.cloneNode(true);
  }

  // The new step starts from today's value, in the lever's first year if there is room for that.
  addEarlierStep() {
    const [box, year] = this.points[0];
    const first = Math.min(Number(this.year.defaultValue), Number(year.value) - 1);
    const isTooEarly = first < Number(this.year.defaultValue) && this.points.length === 1;
    const step = this.newStep();
    const [newBox, newYear] = step.querySelectorAll("input");
    newYear.value = isTooEarly ? year.value : first;
    if (isTooEarly) year.value = Number(year.value) + 3;
    this.write(newBox, this.neutral ?? this.read(box));
    this.steps.prepend(step);
    newBox.focus();
  }

  draw() {
    const { row, slider, low, high } = this;
    const [read, faults] = [this.read(this.box), this.faults];
    const value = Number.isNaN(read) ? this.neutral : read;
    const share = (x) => Math.min(Math.max((x - low) / (high - low), 0), 1);
    slider.value = value ?? (low + high) / 2;
    const said = value === null ? this.settings.texts.off : `${this.box.value} ${row.dataset.unit}`;
    slider.setAttribute("aria-valuetext", said);
    const ends = value === null ? [0, 0] : [share(this.neutral ?? value), share(value)];
    row.style.setProperty("--from", Math.min(...ends));
    row.style.setProperty("--to", Math.max(...ends));
    row.classList.toggle("moved", faults.length > 0 || this.position !== null);
    row.classList.toggle("off", value === null);
    for (const box of row.querySelectorAll("[type=text]")) box.setAttribute("aria-invalid", faults.includes(box));
  }
}
