// What is wrong with the page as it is laid out: a list of sentences, empty if all is well.
() => {
  const faults = [];
  const page = document.documentElement;
  document.querySelectorAll("details").forEach((details) => (details.open = true));
  if (page.scrollWidth > page.clientWidth) faults.push("the page scrolls sideways");
  for (const box of document.querySelectorAll("h1, h2, h3, p, summary, .figures > div")) {
    if (box.scrollWidth > box.clientWidth + 1) faults.push(`overflows: ${box.textContent}`);
  }
  for (const svg of document.querySelectorAll("svg")) {
    const frame = svg.getBoundingClientRect();
    const scale = frame.width / svg.viewBox.baseVal.width;
    const where = svg.getAttribute("aria-label");
    const labels = [...svg.querySelectorAll("text")].map((text) => ({
      text: text.textContent,
      box: text.getBoundingClientRect(),
      size: scale * parseFloat(getComputedStyle(text).fontSize),
    }));
    labels.forEach(({ text, box, size }, position) => {
      const outside = Math.max(
        frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom
      );
      if (outside > 1) faults.push(`clipped in ${where}: ${text}`);
      if (size < 11) faults.push(`too small in ${where}: ${text}`);
      for (const other of labels.slice(position + 1)) {
        const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
        const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
        // A line's box is taller than its letters, so two lines of one label share a little of it.
        if (Math.min(across, down) > 0.2 * size) {
          faults.push(`overlap in ${where}: ${text} and ${other.text}`);
        }
      }
    });
  }
  return faults;
}
