export { encryptedStorage } from './encrypted-storage'
