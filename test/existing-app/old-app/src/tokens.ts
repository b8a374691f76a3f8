export const getToken = () => localStorage.getItem('admin_token')
export const getRefreshToken = () => localStorage.getItem('admin_refresh_token')

export function setTokens({ token, refreshToken }: { token: string; refreshToken: string }) {
  localStorage.setItem('admin_token', token)
  localStorage.setItem('admin_refresh_token', refreshToken)
}

export function removeTokens() {
  localStorage.removeItem('admin_token')
  localStorage.removeItem('admin_refresh_token')
}
