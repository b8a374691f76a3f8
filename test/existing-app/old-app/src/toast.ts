export function toast(text: string) {
  document.body.append(Object.assign(document.createElement('p'), { role: 'alert', textContent: text }))
}
