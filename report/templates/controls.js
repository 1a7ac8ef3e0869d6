const verdict = document.getElementById("verdict");
const reading = document.getElementById("reading");
const detail = document.getElementById("detail");

function update() {
  let matches = 0;
  for (const table of document.querySelectorAll("figure.table")) {
    const wanted = reading.value === "scored" ? table.dataset.scored : reading.value;
    // A table that lacks the chosen reading keeps its scored one.
    const has = wanted && table.querySelector(`[data-sources~="${wanted}"]`);
    const shown = has ? wanted : table.dataset.scored;
    for (const line of table.querySelectorAll("[data-sources]")) {
      const sources = line.dataset.sources.split(" ");
      line.hidden = Boolean(wanted) && !sources.includes(shown) && !sources.includes("print");
    }
    for (const row of table.querySelectorAll("tbody.row")) {
      const found = verdict.value ? row.querySelectorAll(`.fraction.${verdict.value}`).length : 0;
      row.hidden = Boolean(verdict.value) && !found;
      matches += found;
    }
    for (const part of [table, ...table.querySelectorAll(".scroll")]) {
      part.hidden = Boolean(verdict.value) && !part.querySelector("tbody.row:not([hidden])");
    }
  }
  for (const cell of document.querySelectorAll('[data-sources="print"] td:not(.source)')) {
    cell.classList.toggle("faded", Boolean(verdict.value) && !cell.classList.contains(verdict.value));
  }
  document.getElementById("matches").value = verdict.value ? `${matches} numbers` : "";
}

document.getElementById("controls").addEventListener("change", update);
document.addEventListener("click", (event) => {
  const sign = event.target.closest(".sign");
  detail.hidden = !sign;
  if (sign) detail.textContent = sign.title;
  const link = event.target.closest('a[href^="#"]');
  if (link && document.querySelector(link.hash).hidden) {
    verdict.value = "";
    update();
  }
});
document.getElementById("contents").open = matchMedia("(min-width: 75rem)").matches;
update();
