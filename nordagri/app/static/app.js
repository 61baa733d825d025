// Sends the page's question to the server, shows the answers, and keeps the question in the address.
"use strict";
(() => {
  const find = (selector, within = document) => within.querySelector(selector);
  const [bench, sentence, cause, report, status, progress, title, preset, base, years, prices] = [
    "#bench", "#sentence", "#cause", "#report", "#status", "#running progress",
    "#title", "#preset", "#base", "#years", "#prices",
  ].map((selector) => find(selector));
  const settings = JSON.parse(bench.dataset.settings);
  const { texts, presets } = settings;
  const SETTLING = 200; // milliseconds that a slow model waits for another key press

  let serial = 0; // of the newest question
  let pending = null; // that question, until it is answered
  let shown = null; // the question that the page answers, and its files
  let timer = null;
  let pinned = []; // packages, each with a title and levers
  let study = ""; // the preset that the levers started from

  const levers = [...document.querySelectorAll(".lever")].map(
    (row) => new Lever(row, settings, (isSettled) => update(isSettled)),
  );
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

  function positions() {
    const moved = levers.filter((lever) => lever.isValid && lever.position !== null);
    return Object.fromEntries(moved.map((lever) => [lever.name, lever.position]));
  }

  function ownTitle() {
    if (!presets[study]) return "";
    const name = presets[study].title;
    return same(positions(), presets[study].positions) ? name : texts.changed.replace("{title}", () => name);
  }

  const question = () => ({
    model: settings.model,
    base: settings.base,
    lang: settings.lang,
    title: title?.value.trim() || ownTitle(),
    levers: positions(),
    pinned,
    years: years?.value ? Number(years.value) : null,
    prices: prices ? Number(prices.value) : null,
  });
  const now = () => JSON.stringify(question());
  const isValid = () => levers.every((lever) => lever.isValid);

  function refresh() {
    const isFresh = !pending && isValid() && shown?.question === now();
    const moved = positions();
    bench.dataset.state = pending ? "working" : isFresh ? "fresh" : shown ? "stale" : "empty";
    report.setAttribute("aria-busy", Boolean(pending));
    find("#reset").setAttribute("aria-disabled", !find(".lever.moved"));
    find("#print").disabled = !(isFresh && shown.files);
    find("#pin").disabled =
      !isValid() || same(moved, {}) || pinned.length >= settings.mostPinned ||
      pinned.some((own) => same(own.levers, moved));
    for (const link of document.querySelectorAll("#downloads a")) {
      if (isFresh && shown.files?.includes(link.download)) {
        link.href = `${shown.address}&file=${link.download}`;
      } else link.removeAttribute("href");
    }
    for (const group of document.querySelectorAll(".group")) {
      find("output", group).value = group.querySelectorAll(".moved").length || "";
    }
    if (title) title.placeholder = ownTitle();
    if (preset) preset.value = study;
    if (status && isFresh) status.textContent = "";
  }

  function ask() {
    if (!Shiny.shinyapp?.isConnected() || !isValid()) return;
    if ((pending ?? shown?.question) !== now() || "faulty" in bench.dataset) {
      delete bench.dataset.faulty;
      pending = now();
      Shiny.setInputValue("question", { ...question(), serial: ++serial }, { priority: "event" });
      if (status) status.textContent = "";
      progress?.removeAttribute("value");
    }
    refresh();
  }

  function stop() {
    [pending, serial] = [null, serial + 1];
    Shiny.setInputValue("question", null, { priority: "event" });
  }

  // A quick model follows a slider as it is dragged. A slow one waits until it is let go.
  function update(isSettled = true) {
    clearTimeout(timer);
    if (!isValid()) {
      stop();
      bench.dataset.faulty = "";
      sentence.textContent = texts.mend;
    } else if (!settings.isSlow) ask();
    else if (isSettled) timer = setTimeout(ask, SETTLING);
    if (isSettled) remember();
    refresh();
  }

  function show(html, keepsDetails) {
    const parts = [...find("main", new DOMParser().parseFromString(html, "text/html")).children];
    // The old details hold their place until the new ones come, so that the page does not jump.
    const old = keepsDetails && find(".sheet ~ .details", report);
    if (old && parts[0].matches(".sheet")) {
      old.classList.add("old");
      parts.splice(-1, 1, old);
    }
    report.replaceChildren(...parts);
  }

  function receive(message) {
    const { kind, text } = message;
    // While a lever is dragged, the sentence of a position just passed is the newest there is.
    if (message.serial !== serial && !(kind === "sentence" && pending && !settings.isSlow)) return;
    if (kind === "progress") {
      if (status) [status.textContent, progress.value] = [text, message.share];
      return;
    }
    for (const line of [sentence, kind === "sentence" && find(".sheet .answer", report)]) {
      if (line && line.textContent !== text) line.textContent = text;
    }
    [cause.textContent, cause.hidden] = [message.cause ?? "", !message.cause];
    if (kind === "sentence") return;
    if (kind === "failure") report.replaceChildren();
    else show(message.html, kind !== "report");
    report.dataset.kind = kind;
    if (kind === "sheet" || kind === "failure") {
      [shown, pending] = [{ ...message, question: pending ?? shown?.question }, null];
    } else if (kind === "year") shown = { question: null };
    refresh();
  }

  // In an address a position is written as for --set: 60, or 2030:300,2035:750.
  const written = (position) =>
    typeof position === "object" ? Object.entries(position).map((pair) => pair.join(":")).join(",") : position;

  function parsed(text) {
    if (!text.includes(":")) return text.trim() === "" ? NaN : Number(text.replace(",", "."));
    return Object.fromEntries(text.split(",").map((pair) => pair.split(":")).map(([y, x]) => [y, Number(x)]));
  }

  function packed(own) {
    const entries = Object.entries(own.levers).map(([name, position]) => [name, written(position)]);
    return new URLSearchParams(own.title ? [...entries, [".title", own.title]] : entries);
  }

  function unpacked(kept) {
    // Addresses of earlier releases have a lever's English label for its name.
    const found = levers.map(({ name, row }) => [name, kept.get(name) ?? kept.get(row.dataset.label)]);
    const given = found.filter(([, text]) => text !== null).map(([name, text]) => [name, parsed(text)]);
    return { title: kept.get(".title") ?? "", levers: Object.fromEntries(given) };
  }

  // The address holds the whole question, so that it outlasts a reload, and can be sent on.
  function remember() {
    const kept = packed({ title: title?.value.trim(), levers: positions() });
    if (study && !same(positions(), {})) kept.set(".preset", study);
    if (years && years.value !== years.defaultValue) kept.set(".years", years.value);
    if (prices && (kept.size || pinned.length || prices.selectedIndex)) kept.set(".prices", prices.value);
    for (const own of pinned) kept.append(".pinned", packed(own));
    const hash = kept.size ? `#${kept}` : "";
    history.replaceState(null, "", location.pathname + location.search + hash);
    for (const link of document.querySelectorAll("#languages a")) link.hash = hash;
  }

  function place(own) {
    for (const lever of levers) lever.position = own.levers[lever.name] ?? null;
    if (title) title.value = own.title;
  }

  function recall() {
    const kept = new URLSearchParams(location.hash.slice(1));
    const own = unpacked(kept);
    study = presets[kept.get(".preset")] ? kept.get(".preset") : "";
    place(study && same(own.levers, {}) ? { ...own, levers: presets[study].levers } : own);
    for (const group of document.querySelectorAll(".group")) group.open = !study || Boolean(find(".moved", group));
    if (years) years.value = kept.get(".years") ?? years.defaultValue;
    if (prices) prices.selectedIndex = Math.max(0, [...prices.options].findIndex((o) => o.value === kept.get(".prices")));
    pinned = kept.getAll(".pinned").map((text) => unpacked(new URLSearchParams(text)));
    drawPinned();
    update();
  }

  function drawPinned() {
    find("#pinned").replaceChildren(
      ...pinned.map((own) => {
        const row = find("#pin-row").content.firstElementChild.cloneNode(true);
        const name = find("input", row);
        name.value = own.title;
        name.addEventListener("change", () => {
          own.title = name.value.trim();
          update();
        });
        find(".open", row).addEventListener("click", () => {
          place({ title: "", levers: own.levers });
          update();
        });
        find(".remove", row).addEventListener("click", () => {
          pinned = pinned.filter((other) => other !== own);
          drawPinned();
          update();
        });
        return row;
      }),
    );
  }

  find("#pin").addEventListener("click", () => {
    const names = [..."ABCD"].map((letter) => texts.package.replace("{letter}", letter));
    const free = names.find((name) => pinned.every((own) => own.title !== name));
    pinned.push({ title: question().title || free, levers: positions() });
    title.value = "";
    drawPinned();
    update();
  });
  find("#reset").addEventListener("click", () => {
    study = "";
    place({ title: "", levers: {} });
    update();
  });
  find("#stop")?.addEventListener("click", () => {
    stop();
    refresh();
    status.textContent = texts.stopped;
  });
  find("#link").addEventListener("click", async ({ target }) => {
    await navigator.clipboard.writeText(location.href);
    target.dataset.label ??= target.textContent;
    target.textContent = texts.copied;
    setTimeout(() => (target.textContent = target.dataset.label), 1500);
  });
  find("#print").addEventListener("click", () => print());
  find("#jump").addEventListener("click", () => find("#tools").scrollIntoView());
  for (const control of [title, years, prices]) control?.addEventListener("change", () => update());
  preset?.addEventListener("change", () => {
    const { address } = preset.selectedOptions[0].dataset;
    if (!address) return find("#reset").click();
    // What is pinned comes along, to be set beside the study.
    const pins = new URLSearchParams(pinned.map((own) => [".pinned", packed(own)]));
    location.href = pins.size ? `${address}&${pins}` : address;
  });
  base?.addEventListener("change", () => {
    if (years) years.value = years.defaultValue;
    remember();
    location.search = new URLSearchParams({ model: settings.model, base: base.value, lang: settings.lang });
  });
  addEventListener("hashchange", recall);
  // A page that the browser brings back from its cache has lost its connection.
  addEventListener("pageshow", (event) => event.persisted && location.reload());

  // A preset's positions as the levers give them back, to tell whether they have been changed.
  for (const own of Object.values(presets)) {
    place({ title: "", levers: own.levers });
    own.positions = positions();
  }
  document.documentElement.lang = settings.lang;
  recall();
  Shiny.addCustomMessageHandler("answer", receive);
  $(document).on("shiny:sessioninitialized", ask);
  $(document).on("shiny:disconnected", () => {
    [pending, shown] = [null, { question: null }];
    bench.dataset.faulty = "";
    refresh();
    sentence.textContent = texts.gone;
  });
})();
