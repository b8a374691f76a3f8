import { session } from 'manual:ticket-login.md#CAS'
import { showOrders } from './orders.js'

showOrders(session)
