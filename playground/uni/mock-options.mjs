/** The example's server, for `createMockServer`. Like many, it names a file by its absolute URL. */
export const mockOptions = {
  dialect: 'dualToken',
  routes: {
    '/news': { access: 'optional' },
    '/invoice-link': { reply: ({ url }) => ({ url: new URL('invoice', url).href }) },
  },
}
