def main() -> int:
    n, result = 5000000, 0
    struck = [False] * n
    i = 2
    while i < n:
        if not struck[i]:
            result = result + 1
            j = i + i
            while j < n:
                struck[j] = True
                j = j + i
        i = i + 1
    return result


print(main())
