// Sends the levers' positions to the server, and shows the report that comes back.
"use strict";
(() => {
  const find = (selector, within = document) => within.querySelector(selector);
  const [bench, sentence, cause, report, run, status, progress, years, base] = [
    "#bench", "#sentence", "#cause", "#report", "#run", "#status", "#running progress",
    "#years input", ".base select",
  ].map((selector) => find(selector));
  const levers = [...document.querySelectorAll(".lever")].map((row) => ({
    row,
    box: find("[type=number]", row),
    slider: find("[type=range]", row),
  }));
  const numberIn = (box) => (box && box.value !== "" ? Number(box.value) : null);
  const isMoved = ({ box }) => numberIn(box) !== numberIn({ value: box.defaultValue });
  const question = () => ({
    model: bench.dataset.model,
    base: bench.dataset.base ?? null,
    positions: levers.map(({ box }) => numberIn(box)),
    years: numberIn(years),
  });
  const now = () => JSON.stringify(question());

  let serial = 0; // of the newest question
  let pending = null; // that question, until it is answered
  let shown = null; // the question that the page answers, and its files

  function refresh() {
    const isFresh = !pending && shown?.question === now();
    bench.dataset.state = pending ? "working" : isFresh ? "fresh" : shown ? "stale" : "empty";
    report.setAttribute("aria-busy", Boolean(pending));
    find("#reset").setAttribute("aria-disabled", !levers.some(isMoved));
    for (const link of document.querySelectorAll("#downloads a")) {
      if (isFresh && shown.files?.includes(link.download)) {
        link.href = `${shown.address}&file=${link.download}`;
      } else link.removeAttribute("href");
    }
    if (!run) return;
    run.textContent = pending ? "Stop" : "Run";
    if (!pending) status.textContent = shown && !isFresh ? "Press Run to bring the answer up to date." : "";
  }

  function ask() {
    if (!Shiny.shinyapp?.isConnected()) return;
    pending = now();
    Shiny.setInputValue("question", { ...question(), serial: ++serial }, { priority: "event" });
    if (run) [status.textContent, progress.value] = ["Starting", 0];
    refresh();
  }

  function stop() {
    [pending, serial] = [null, serial + 1];
    Shiny.setInputValue("question", null, { priority: "event" });
    refresh();
    status.textContent = "Stopped.";
  }

  function receive(message) {
    // While a lever is dragged, the sentence of a position just passed is the newest there is.
    if (message.serial !== serial && message.kind !== "sentence") return;
    if (message.kind === "progress") {
      [status.textContent, progress.value] = [message.text, message.share];
      return;
    }
    if (sentence.textContent !== message.text) sentence.textContent = message.text;
    [cause.textContent, cause.hidden] = [message.cause ?? "", !message.cause];
    if (message.kind === "sentence") return;
    find("#policy").textContent = message.policy ?? "";
    if (message.kind === "failure") report.replaceChildren();
    else {
      const page = new DOMParser().parseFromString(message.html, "text/html");
      page.querySelectorAll("header :is(.kind, h1, .lead, .answer)").forEach((part) => part.remove());
      // The map goes to the top, where it stays in place however long the notes are.
      const map = page.querySelectorAll("figure")[message.map];
      if (map) find("header", page).prepend(map);
      report.replaceChildren(...find("header", page).children, ...find("main", page).children);
    }
    [shown, pending] = [{ ...message, question: pending }, null];
    refresh();
  }

  function draw(lever) {
    const { row, box, slider } = lever;
    const [value, neutral] = [numberIn(box), numberIn({ value: box.defaultValue })];
    const [low, high] = [Number(slider.min), Number(slider.max)];
    const share = (x) => Math.min(Math.max((x - low) / (high - low), 0), 1);
    slider.value = value ?? (low + high) / 2;
    slider.setAttribute("aria-valuetext", value === null ? "off" : `${value} ${row.dataset.unit}`);
    const ends = value === null ? [0, 0] : [share(neutral ?? value), share(value)];
    row.style.setProperty("--from", Math.min(...ends));
    row.style.setProperty("--to", Math.max(...ends));
    row.classList.toggle("moved", isMoved(lever));
    row.classList.toggle("off", value === null);
  }

  function move(some, valueOf) {
    for (const lever of some) {
      lever.box.value = valueOf(lever) ?? "";
      lever.box.value ||= lever.box.defaultValue; // the box empties itself of all but numbers
      draw(lever);
    }
    if (run || (pending ?? shown?.question) === now()) refresh();
    else ask();
  }

  // The address holds the positions, so that they outlast a reload and a change of base.
  function remember() {
    const moved = levers.filter(isMoved).map(({ row, box }) => [row.dataset.label, box.value]);
    const hash = moved.length ? `#${new URLSearchParams(moved)}` : "";
    history.replaceState(null, "", location.pathname + location.search + hash);
  }

  function recall() {
    const kept = new URLSearchParams(location.hash.slice(1));
    move(levers, ({ row }) => kept.get(row.dataset.label));
  }

  function reset(some) {
    move(some, () => "");
    remember();
  }

  for (const lever of levers) {
    lever.slider.addEventListener("input", () => move([lever], () => lever.slider.value));
    lever.box.addEventListener("change", () => move([lever], () => lever.box.value));
    lever.row.addEventListener("change", remember);
    find("button", lever.row).addEventListener("click", () => {
      reset([lever]);
      lever.slider.focus();
    });
  }
  find("#reset").addEventListener("click", () => reset(levers));
  run?.addEventListener("click", () => (pending ? stop() : ask()));
  years?.addEventListener("input", refresh);
  base?.addEventListener("change", () => {
    location.search = new URLSearchParams({ model: bench.dataset.model, base: base.value });
  });
  addEventListener("hashchange", recall);
  // A page that the browser brings back from its cache has lost its connection.
  addEventListener("pageshow", (event) => event.persisted && location.reload());

  document.documentElement.lang = "en";
  recall();
  Shiny.addCustomMessageHandler("answer", receive);
  $(document).on("shiny:sessioninitialized", () => {
    if (run) run.disabled = false;
    else ask();
  });
  $(document).on("shiny:disconnected", () => {
    [pending, shown] = [null, { question: null }];
    refresh();
    if (run) [run.disabled, status.textContent] = [true, ""];
    sentence.textContent = "The app has stopped. Start nordagri app again, and reload this page.";
  });
})();
