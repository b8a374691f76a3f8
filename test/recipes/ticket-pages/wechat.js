import { session } from 'manual:ticket-login.md#WeChat'
import { showOrders } from './orders.js'

showOrders(session)
