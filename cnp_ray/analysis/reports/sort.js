// Sorts a table by the column whose header is clicked. A second click reverses the order.
for (const table of document.querySelectorAll("table")) {
  const headers = [...table.tHead.lastElementChild.cells];
  headers.forEach((header, column) => {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    header.append(button);
    button.addEventListener("click", () => {
      const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const compare = header.classList.contains("text") ? compareTexts : compareNumbers;
      const text = (row) => row.cells[column].textContent;
      const [body] = table.tBodies;
      body.append(...[...body.rows].sort((a, b) => compare(text(a), text(b), sign)));
    });
  });
}

function compareTexts(a, b, sign) {
  return sign * a.localeCompare(b, "en", { numeric: true });
}

// A cell without a number comes last in both directions.
function compareNumbers(a, b, sign) {
  const [x, y] = [parseFloat(a), parseFloat(b)];
  return isNaN(x) - isNaN(y) || sign * (x - y) || 0;
}
