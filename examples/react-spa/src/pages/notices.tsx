import { useRouter } from '@tanstack/react-router'

export const HomePage = () => (
  <>
    <h1>Home</h1>
    <p>Anyone may see this page. Your notes need a login.</p>
  </>
)

export const ForbiddenPage = () => (
  <>
    <h1>Not allowed</h1>
    <p>Your account cannot open that page.</p>
  </>
)

export function ErrorPage() {
  const router = useRouter()
  return (
    <>
      <h1>The page did not load</h1>
      <button onClick={() => router.invalidate()}>Try again</button>
    </>
  )
}
