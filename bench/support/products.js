/** Every name needs escaping, and so does one description in four. */
export function products(count) {
  return Array.from({ length: count }, (_, at) => ({
    id: at + 1,
    name: `Lamp & shade no. ${at + 1}`,
    description:
      at % 4 === 0 ? `A "tall" <brass> lamp, the maker's best` : 'A plain lamp for a desk or a bedside table',
    price: 10.25 + at,
    stock: (at * 7) % 50,
  }));
}
