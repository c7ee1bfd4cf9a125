import { Category } from './Models/Category.ts';
import { Keyword } from './Models/Keyword.ts';
import { Product } from './Models/Product.ts';

const GOODS = {
  Furniture: ['Bench', 'Desk', 'Shelf', 'Stool', 'Table'],
  Garden: ['Birdhouse', 'Planter', 'Rake', 'Trellis', 'Trowel'],
  Kitchen: ['Bowl', 'Ladle', 'Mortar', 'Platter', 'Tray'],
  Lighting: ['Candlestick', 'Lamp', 'Lantern', 'Pendant', 'Sconce'],
};
const STYLES = ['Alpine', 'Classic', 'Coastal', 'Compact', 'Folding', 'Modern', 'Nordic', 'Rustic', 'Slim', 'Tall'];
const MATERIALS = ['Ash', 'Bamboo', 'Brass', 'Cedar', 'Copper', 'Larch', 'Maple', 'Oak', 'Steel', 'Walnut'];
const SERIES = ['I', 'II', 'III', 'IV', 'V'];

/** Fills the shop with every combination of the words above: 10,000 products. */
export async function seed(): Promise<void> {
  for (const [name, goods] of Object.entries(GOODS)) {
    const category = await Category.insert({ slug: name.toLowerCase(), name });
    const designs = SERIES.flatMap((series) =>
      STYLES.flatMap((style) =>
        MATERIALS.flatMap((material) => goods.map((good) => ({ series, style, material, good }))),
      ),
    );
    const products = await Product.insert(
      designs.map(({ series, style, material, good }, index) => ({
        category_id: category.id,
        name: `${style} ${material} ${good} ${series}`,
        description: `A ${good.toLowerCase()} in ${material.toLowerCase()}, from our ${style} range.`,
        price: 9.95 + ((index * 37 + category.id * 11) % 240),
        in_stock: (index * 7) % 23,
      })),
    );
    await Keyword.insert(
      products.flatMap(({ id, name }) =>
        name.split(' ', 2).map((word) => ({ product_id: id, keyword: word.toLowerCase() })),
      ),
    );
  }
}
