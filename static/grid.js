// The grid of rates: marks what changed, moves like a spreadsheet, and takes a pasted block.
const grid = document.getElementById("grid");
const rows = [...(grid?.querySelectorAll("tbody tr") ?? [])].map(
  (row) => [...row.querySelectorAll("td")].map((cell) => cell.querySelector("input")),
);
const inputs = rows.flat().filter(Boolean);
const isChanged = (input) => input.value.trim() !== input.dataset.stored;

function mark(input) {
  input.classList.toggle("t-changed", isChanged(input));
  input.parentElement.dataset.was = isChanged(input) ? input.dataset.stored : "";
}

function placeOf(input) {
  const row = rows.findIndex((cells) => cells.includes(input));
  return [row, rows[row].indexOf(input)];
}

function move(event) {
  const step = { ArrowDown: 1, Enter: event.shiftKey ? -1 : 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  let [row, column] = placeOf(event.target);
  do row += step; while (rows[row] && !rows[row][column]);
  rows[row]?.[column].focus();
  rows[row]?.[column].select();
}

function paste(event) {
  const text = event.clipboardData.getData("text/plain").replace(/(\r\n|\r|\n)$/, "");
  if (!/[\t\r\n]/.test(text)) return;
  event.preventDefault();
  const [top, left] = placeOf(event.target);
  const cells = text.split(/\r\n|\r|\n/).flatMap(
    (line, down) => line.split("\t").map((value, across) => [rows[top + down]?.[left + across], value.trim()]),
  );
  // A block that does not fit is most likely shifted, so none of it is taken.
  const fits = cells.every(([input, value]) => input || !/\d/.test(value));
  document.getElementById("overflow").hidden = fits;
  for (const [input, value] of fits ? cells : []) {
    if (!input) continue;
    input.value = value;
    mark(input);
  }
}

for (const input of inputs) {
  mark(input);
  input.addEventListener("input", () => mark(input));
  input.addEventListener("keydown", move);
  input.addEventListener("paste", paste);
}

let isSending = false;
grid?.closest("form").addEventListener("submit", () => { isSending = true; });
window.addEventListener("beforeunload", (event) => {
  if (!isSending && inputs.some(isChanged)) event.preventDefault();
});
