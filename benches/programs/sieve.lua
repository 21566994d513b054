local n, result, struck = 5000000, 0, {}
for k = 1, n do struck[k] = false end
local i = 2
while i < n do
  if not struck[i] then
    result = result + 1
    local j = i + i
    while j < n do
      struck[j] = true
      j = j + i
    end
  end
  i = i + 1
end
print(result)
