// Reloads the page when the site has changed. Only `apex dev` serves it.
{
  const { version, method } = document.currentScript.dataset;
  let events;
  let shown;

  // A page that a post gave is fetched anew, so that nothing is posted twice.
  const reload = () => (method === 'GET' ? location.reload() : location.replace(location.href.split('#')[0]));

  const showFindings = async () => {
    const list = document.querySelector('apex-dev')?.shadowRoot?.getElementById('findings');
    const html = await (await fetch('/_apex/findings')).text();
    if (list && html !== shown) list.innerHTML = html;
    shown = html;
  };

  // A browser allows six connections to a host, so a hidden tab gives its own up.
  const follow = () => {
    events?.close();
    if (document.hidden) return;
    events = new EventSource('/_apex/events');
    events.onmessage = ({ data }) => (data === version ? showFindings() : reload());
    events.addEventListener('findings', showFindings);
  };

  document.addEventListener('visibilitychange', follow);
  follow();
}
