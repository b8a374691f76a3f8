export const PASSWORD = 'admin123'

export const ACCOUNTS = [
  { user: { userId: 1, userName: 'admin', nickName: 'Ada' }, roles: ['admin'], permissions: ['*:*:*'] },
  {
    user: { userId: 2, userName: 'clerk', nickName: 'Chen' },
    roles: ['common'],
    permissions: ['system:user:list', 'system:user:export'],
  },
]

export const MENU = [
  { path: '/system/user', component: 'UsersPage', meta: { title: 'Users' }, permission: 'system:user:list' },
  {
    path: '/monitor/online',
    component: 'OnlinePage',
    meta: { title: 'Who is online' },
    permission: 'monitor:online:list',
  },
]
