// A round of readings: Enter and the arrows move between states, and each shows its use at once.
const form = document.getElementById("round");
const inputs = [...(form?.querySelectorAll("[data-previous]") ?? [])];
const isChanged = (input) => input.value.trim() !== input.dataset.stored;

function showUse(input) {
  const state = parseFloat(input.value.replace(/\s/g, "").replace(",", "."));
  const use = (state - parseFloat(input.dataset.previous)) * parseFloat(input.dataset.multiplier);
  const output = input.closest("tr").querySelector("output");
  output.value = Number.isNaN(use) ? "" : use.toLocaleString(document.documentElement.lang);
  output.className = use < 0 ? "t-badge t-bad" : "";
  input.classList.toggle("t-changed", isChanged(input));
}

inputs.forEach((input, index) => {
  showUse(input);
  input.addEventListener("input", () => showUse(input));
  input.addEventListener("keydown", (event) => {
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const next = inputs[index + step] ?? (step > 0 ? form.querySelector("button") : input);
    next.focus();
    next.select?.();
  });
});
(form?.querySelector("[aria-invalid]") ?? inputs.find((input) => !input.value))?.focus();

let isSending = false;
form?.addEventListener("submit", () => { isSending = true; });
window.addEventListener("beforeunload", (event) => {
  if (!isSending && inputs.some(isChanged)) event.preventDefault();
});
