// The box of <s:ft_reference> suggests the rows that match what is typed. Its own page gives them.
const PAUSE_MS = 200;
let timer;

async function suggest(box) {
  const typed = box.value;
  const address = new URL(location.href);
  address.searchParams.set(`find_${box.name}`, typed);
  const page = new DOMParser().parseFromString(await (await fetch(address)).text(), 'text/html');
  if (box.value === typed) box.list?.replaceChildren(...(page.getElementById(box.list.id)?.children ?? []));
}

document.addEventListener('input', ({ target }) => {
  if (!target.matches('[data-lookup]')) return;
  clearTimeout(timer);
  timer = setTimeout(suggest, PAUSE_MS, target);
});
