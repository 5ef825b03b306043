// Paints zones onto the month × hour pictures. A picture's units are 4 for a quarter-hour and 15 for a month.
const form = document.getElementById("paint");
const colours = Object.fromEntries([...form.elements.brush].map((brush) => [brush.value, brush.dataset.colour]));
const within = (value, highest) => Math.max(0, Math.min(highest, Math.floor(value)));

for (const canvas of form.querySelectorAll(".t-canvas")) {
  const svg = canvas.querySelector("svg");
  const field = canvas.querySelector("[name=painted]");
  let start = null;
  let before = [];

  const placeOf = (event) => {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    return { month: within(point.y / 15, 11), quarter: within(point.x / 4, 95) };
  };

  const draw = () => {
    const bars = field.value.split(" ").flatMap((letters, month) => [...letters.matchAll(/(.)\1*/g)].map(
      (run) => `<rect x="${run.index * 4}" y="${month * 15}" width="${run[0].length * 4}" height="14" fill="${colours[run[1]] ?? "#111"}"/>`,
    ));
    svg.querySelector(".t-bars").innerHTML = bars.join("");
  };

  const paint = (event) => {
    if (!start) return;
    const end = placeOf(event);
    const step = Number(form.elements.step.value);
    const first = Math.floor(Math.min(start.quarter, end.quarter) / step) * step;
    const last = (Math.floor(Math.max(start.quarter, end.quarter) / step) + 1) * step;
    const stroke = form.elements.brush.value.repeat(last - first);
    const isInside = (month) => month >= Math.min(start.month, end.month) && month <= Math.max(start.month, end.month);
    field.value = before.map((letters, month) => (isInside(month) ? letters.slice(0, first) + stroke + letters.slice(last) : letters)).join(" ");
    draw();
  };

  svg.addEventListener("pointerdown", (event) => {
    svg.setPointerCapture(event.pointerId);
    [start, before] = [placeOf(event), field.value.split(" ")];
    paint(event);
  });
  svg.addEventListener("pointermove", paint);
  svg.addEventListener("lostpointercapture", () => { start = null; });
}
