const byText = new Intl.Collator("en", { numeric: true }).compare;
const asNumber = (text) => parseFloat(text.replace(/^< .*/, "0"));

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";

  const compare = heading.classList.contains("n") ? (a, b) => asNumber(a) - asNumber(b) : byText;
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const emptyLast = (a, b) => !a - !b || sign * compare(a, b) || 0;
  body.append(...[...body.rows].sort((a, b) => emptyLast(text(a), text(b))));
  heading.closest(".scroll").scrollTop = 0;
}

for (const heading of document.querySelectorAll("th")) heading.onclick = () => sortBy(heading);
