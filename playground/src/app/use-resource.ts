import { ref, shallowRef, type Ref } from 'vue'
import { usePlayground } from '../context'
import type { Api } from './api'
import { describeFailure } from './failure'

export interface Resource<Data> {
  data: Ref<Data | undefined>
  problem: Ref<string>
  /** Replaces the data with this request's reply, and tells whether that worked. */
  update(...request: Parameters<Api['request']>): Promise<boolean>
}

/** A page's data, loaded as the page opens. */
export function useResource<Data>(path: string): Resource<Data> {
  const { api } = usePlayground()
  const data = shallowRef<Data>()
  const problem = ref('')

  async function update(...request: Parameters<Api['request']>): Promise<boolean> {
    problem.value = ''
    try {
      data.value = await api.request<Data>(...request)
    } catch (error) {
      problem.value = describeFailure(error)
    }
    return !problem.value
  }

  void update('GET', path)
  return { data, problem, update }
}
