// A browser that refuses to submit a form shows why at the first faulty field, which it cannot do in a closed tab.
function openTabsAround({ target }) {
  if (target !== target.form?.querySelector(':invalid:not(fieldset)')) return;
  for (let panel = target.closest('.tab-panel'); panel; panel = panel.parentElement.closest('.tab-panel')) {
    document.getElementById(`${panel.id}-switch`).checked = true;
  }
}

document.addEventListener('invalid', openTabsAround, { capture: true });
