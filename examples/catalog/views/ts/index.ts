import { Category } from '#app/Demo/Models/Category.ts';

export default class Home {
  async render() {
    return { categories: await Category.where('is_active = %b ORDER BY name', true) };
  }
}
