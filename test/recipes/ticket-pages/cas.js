import { session } from 'manual:signing-in.md#CAS'
import { showOrders } from './orders.js'

showOrders(session)
