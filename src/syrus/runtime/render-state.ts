/** What the tags of one rendering of a page share. */
export class RenderState {
  /** HTML for the end of the page's body. */
  end = '';
  readonly #uses = new Map<string, number>();

  /** `id` the first time, then `id-2`, `id-3` and so on. */
  uniqueId(id: string): string {
    const use = (this.#uses.get(id) ?? 0) + 1;
    this.#uses.set(id, use);
    return use === 1 ? id : this.uniqueId(`${id}-${use}`);
  }

  finish(page: string): string {
    if (!this.end) return page;
    const at = page.lastIndexOf('</body>');
    return at === -1 ? page + this.end : page.slice(0, at) + this.end + page.slice(at);
  }
}
