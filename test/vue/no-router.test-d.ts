import { useAuth } from 'tokenlatch/vue'

// @ts-expect-error: with no session registered, the user is unknown
void useAuth().user.value?.name
