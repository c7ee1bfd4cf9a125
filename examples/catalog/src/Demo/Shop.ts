import { HttpError } from 'apex-ts';
import { Category } from './Models/Category.ts';
import { Product } from './Models/Product.ts';

/** What visitors may see. Whatever is missing or inactive is a 404. */
export class Shop {
  async category(slug: string): Promise<Category> {
    return found(await Category.whereFirst('slug = %s AND is_active = %b', slug, true));
  }

  async product(id: string): Promise<Product> {
    return found(
      /^\d{1,9}$/.test(id) ? await Product.whereFirst('id = %i AND is_active = %b', Number(id), true) : null,
    );
  }
}

function found<T>(row: T | null): T {
  if (!row) throw new HttpError(404);
  return row;
}
