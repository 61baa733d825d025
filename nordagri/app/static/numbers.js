// Numbers as people type them, whatever language the browser's menus are in.
"use strict";

// Either mark may be the decimal one. Where it could as well part the thousands, as in 140.000,
// the reading that `fits` wins, and else that of the page's language. Anything else is NaN.
function readNumber(typed, marks, fits) {
  const text = typed.trim().replace(/^[−–]/, "-").replace(/(?<=\d)\s(?=\d{3}(?!\d))/g, "");
  const readings = [];
  if (/^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text)) readings.push(Number(text.replace(",", ".")));
  const grouped = text.match(/^[+-]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/);
  if (grouped) {
    const value = Number(text.replaceAll(grouped[1], "").replace(",", "."));
    if (grouped[1] === marks.decimal) readings.push(value);
    else readings.unshift(value);
  }
  return readings.find(fits) ?? readings[0] ?? NaN;
}

// The thousands are parted by a space, which no reader takes for a decimal mark.
function writeNumber(value, marks) {
  const [whole, decimals] = String(value).split(".");
  const spaced = Math.abs(value) < 10000 ? whole : whole.replace(/\B(?=(\d{3})+$)/g, " ");
  return decimals ? `${spaced}${marks.decimal}${decimals}` : spaced;
}
