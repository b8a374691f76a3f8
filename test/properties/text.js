import fc from 'fast-check'

/** Any text at all, or text made of the pieces that mean something to one parser. */
export const textOf = (...pieces) =>
  fc.oneof(
    { weight: 1, arbitrary: fc.string({ unit: 'binary' }) },
    {
      weight: 4,
      arbitrary: fc.string({ unit: fc.constantFrom(...pieces, '\ud800', '\n', '\0'), maxLength: 16, size: 'max' }),
    },
  )

/** JSON values, with those that break a careless `String(value)` or `Number(value)`. */
export const oddValues = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.constantFrom(null, '', 0, -1, 1e308, '1e999', [], [[]], {}, { toString: 1 }, { valueOf: 1, toString: 1 }, [
    { toString: 1 },
  ]),
)
