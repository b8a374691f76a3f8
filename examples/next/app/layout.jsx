import Link from 'next/link'
import { Account } from './account'
import { Providers } from './providers'
import './style.css'

export const metadata = { title: 'tokenlatch with Next.js', icons: 'data:,' }

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        <Providers>
          <nav>
            <Link href="/">Home</Link>
            <Link href="/report">Report</Link>
            <Account />
          </nav>
          <main>{children}</main>
        </Providers>
      </body>
    </html>
  )
}
