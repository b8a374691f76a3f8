import { session } from 'manual:signing-in.md#WeChat'
import { showOrders } from './orders.js'

showOrders(session)
