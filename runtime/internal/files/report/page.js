"use strict";

// Zooming swaps in a wider drawing of the same picture. Its row names and its ruler stay in sight.
class Picture {
  constructor(figure) {
    this.view = figure.querySelector(".view");
    this.drawings = [this.view.querySelector("svg"), ...[...figure.querySelectorAll("template")].map(t => t.content.querySelector("svg"))];
    this.level = 0;
    this.buttons = [...figure.querySelectorAll("button")];
    this.buttons.forEach(button => button.addEventListener("click", () => this.zoom(this.level + Number(button.value))));
    this.view.addEventListener("scroll", () => this.pin());
    this.view.addEventListener("dblclick", event => this.zoom(this.level + (event.shiftKey ? -1 : 1), event));
  }

  get svg() { return this.drawings[this.level]; }

  marks() { return [...this.svg.querySelectorAll("title")].map(title => title.parentNode).filter(mark => !mark.closest(".left")); }

  // The point under the pointer, or else the middle, stays where it is.
  zoom(level, pointer) {
    if (!this.drawings[level]) return;
    const frame = this.view.getBoundingClientRect(), before = this.svg.getBoundingClientRect();
    const x = pointer ? pointer.clientX : frame.left + frame.width / 2, y = pointer ? pointer.clientY : frame.top + frame.height / 2;
    const edge = this.svg.querySelector(".left")?.getBBox().width ?? 0;
    this.svg.replaceWith(this.drawings[level]);
    this.level = level;
    this.view.classList.toggle("zoomed", level > 0);
    this.buttons.forEach(button => { button.disabled = !this.drawings[level + Number(button.value)]; });
    const after = this.svg.getBoundingClientRect();
    this.view.scrollLeft = edge + (x - before.left - edge) / (before.width - edge) * (after.width - edge) - (x - frame.left);
    this.view.scrollTop = (y - before.top) / before.height * after.height - (y - frame.top);
    this.pin();
    if (search.value) find(0, this);
  }

  pin() {
    const scale = this.svg.viewBox.baseVal.width / this.svg.getBoundingClientRect().width;
    for (const names of this.svg.querySelectorAll(".left")) {
      names.setAttribute("transform", `translate(${this.view.scrollLeft * scale} 0)`);
    }
    for (const ruler of this.svg.querySelectorAll(".top")) {
      const down = Math.min(Math.max(this.view.scrollTop * scale - ruler.getBBox().y, 0), ruler.dataset.reach);
      ruler.setAttribute("transform", `translate(0 ${down})`);
    }
  }

  show(mark) {
    const frame = this.view.getBoundingClientRect(), box = mark.getBoundingClientRect();
    this.view.scrollLeft += box.left + box.width / 2 - frame.left - frame.width / 2;
    this.view.scrollTop += box.top + box.height / 2 - frame.top - frame.height / 2;
    this.pin();
    mark.scrollIntoView({block: "nearest", inline: "nearest"});
  }
}

const pictures = [...document.querySelectorAll("figure.plot")].map(figure => new Picture(figure));
const search = document.querySelector("#find"), answer = document.querySelector("#found");
let current = 0;

const fold = text => text.normalize("NFC").toLowerCase().trim();
const tipOf = mark => mark.querySelector("title").textContent;

// Whole labels come first, so that J1 does not also find J10 to J199.
function matching(items, isWhole, textOf, query) {
  const whole = items.filter(isWhole);
  return whole.length ? whole : items.filter(item => fold(textOf(item)).includes(query));
}

function findRows(query) {
  const rows = [...document.querySelectorAll("tbody tr")];
  const found = new Set(query ? matching(rows, row => [...row.querySelectorAll(".key")].some(cell => fold(cell.textContent) === query),
    row => [...row.cells].map(cell => cell.textContent).join(" "), query) : rows);
  rows.forEach(row => { row.hidden = !found.has(row); });
  return found.size;
}

// find marks what matches, and steps through the matches. After a zoom, it stays with that picture.
function find(step, zoomed) {
  const query = fold(search.value), marks = pictures.flatMap(picture => picture.marks());
  const isWhole = mark => [":", ","].some(end => fold(tipOf(mark)).startsWith(query + end));
  const found = query ? matching(marks, isWhole, tipOf, query) : [], rows = findRows(query);
  current = (current + step + found.length) % found.length || 0;
  const chosen = new Set(found), mark = found[current];
  marks.forEach(other => {
    other.classList.toggle("dim", query !== "" && !chosen.has(other));
    other.classList.toggle("found", chosen.has(other));
    other.classList.toggle("current", other === mark);
  });
  if (mark) {
    answer.textContent = `${current + 1} of ${found.length}. ${tipOf(mark)}`;
    pictures.find(picture => (zoomed ?? picture) === picture && picture.svg.contains(mark))?.show(mark);
  } else {
    answer.textContent = !query ? "" : rows ? `${rows} in the tables` : "Nothing matches.";
  }
}

search.addEventListener("input", () => { current = 0; find(0); });
search.addEventListener("keydown", event => { if (event.key === "Enter") find(event.shiftKey ? -1 : 1); });
document.querySelectorAll(".tools").forEach(tools => { tools.hidden = false; });
