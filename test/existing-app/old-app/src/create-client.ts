// Stands for a company's shared package, which the app cannot edit. It never gives out its axios instance.
import axios, { type CreateAxiosDefaults } from 'axios'

export function createClient(config: CreateAxiosDefaults) {
  const instance = axios.create(config)
  return {
    post: (url: string, data: object, headers?: Record<string, string>) =>
      instance.post(url, data, { headers }).then(
        (response) => ({ data: response.data.data, error: undefined }),
        (error) => ({ data: undefined, error }),
      ),
  }
}
