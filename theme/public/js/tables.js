// A checkbox with data-check-all in a table's head checks the first box of every row, and shows whether all are.
document.addEventListener('change', ({ target }) => {
  const table = target.closest('table');
  const all = table?.tHead?.querySelector('[data-check-all]');
  if (!all) return;
  const boxes = [...table.querySelectorAll(':scope > tbody > tr > :first-child input[type="checkbox"]:enabled')];
  if (target === all) for (const box of boxes) box.checked = all.checked;
  const checked = boxes.filter((box) => box.checked).length;
  all.checked = checked > 0 && checked === boxes.length;
  all.indeterminate = checked > 0 && checked < boxes.length;
});
