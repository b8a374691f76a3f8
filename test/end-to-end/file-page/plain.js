import { signIn, start } from './start.js'

const session = start({ loginUrl: './login.html' })
const isSignedIn = session.getState().status === 'signedIn'
const isLoginPage = location.pathname.endsWith('login.html')
// The login page asks too, as it would after a refused request.
if (!isSignedIn) session.requireLogin()
if (isSignedIn || isLoginPage) document.body.innerHTML = `<h1>${isLoginPage ? 'Login' : 'Order'}</h1>`
window.logIn = async () => location.replace(await signIn(session))
